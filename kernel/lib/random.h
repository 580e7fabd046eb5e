/* Seeded random numbers, the same on every machine: Steele, Lea and Flood's SplitMix64. */
#ifndef LIB_RANDOM_H
#define LIB_RANDOM_H

#include <stdint.h>

/* 2^64 over the golden ratio. Its multiples lie as evenly as can be. */
#define GOLDEN_STEP 0x9e3779b97f4a7c15UL

/* Scrambles a number. Also serves as a hash. */
static inline uint64_t random_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9UL;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebUL;
    return bits ^ (bits >> 31);
}

/* Any value is a good first state. */
static inline uint64_t random_next(uint64_t *state)
{
    *state += GOLDEN_STEP;
    return random_mix(*state);
}

/* Uniform in 0 .. limit - 1. */
static inline uint64_t random_below(uint64_t *state, uint64_t limit)
{
    return random_next(state) % limit;
}

#endif
