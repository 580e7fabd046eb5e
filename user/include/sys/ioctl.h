/* The terminal's size, which is the only request there is. */
#ifndef PAGELAB_SYS_IOCTL_H
#define PAGELAB_SYS_IOCTL_H

#define TIOCGWINSZ 0x5413

struct winsize {
    unsigned short ws_row, ws_col;
    unsigned short ws_xpixel, ws_ypixel;
};

int ioctl(int descriptor, unsigned long request, ...);

#endif
