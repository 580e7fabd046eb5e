#include "tools/plot/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tools/figure.h"

enum {
    PANELS_MAX = 2
};

/* A sheet is of the first kind whose `x` and first panel's first column it has. */
static const struct kind {
    const char *title;
    const char *x;
    const char *panels[PANELS_MAX]; /* each a comma list of columns */
    enum series_style style;
    bool log_x;
} kinds[] = {
    {"Faults against frames", "frames", {"faults"}, SERIES_LINE, false},
    {"Faults over time", "time", {"fault"}, SERIES_STEPS, false},
    {"Throughput against load", "procs", {"throughput", "cpu_percent"}, SERIES_LINE, false},
    {"Paging over time",
     "time_s",
     {"faults_per_s,pages_out_per_s", "user_percent,kernel_percent,disk_percent"},
     SERIES_LINE,
     false},
    {0},
};

/* What to write on an axis, and in a legend, for a column. Others go by their own names. */
static const struct quantity {
    const char *column, *axis, *legend;
} quantities[] = {
    {"frames", "memory (frames)", "frames"},
    {"faults", "page faults", "faults"},
    {"fault", "page faults so far", "faults"},
    {"fault_rate", "faults per reference", "fault rate"},
    {"writebacks", "write-backs (pages)", "write-backs"},
    {"opt_ratio", "faults ÷ OPT's faults", "against OPT"},
    {"examined_per_eviction", "frames examined per eviction", "search length"},
    {"mean_resident", "mean resident size (pages)", "resident"},
    {"access_time_ns", "effective access time (ns)", "access time"},
    {"time", "time (references)", "time"},
    {"time_s", "time (s)", "time"},
    {"procs", "load (processes)", "processes"},
    {"throughput", "work per second", "throughput"},
    {"cpu_percent", "CPU at work (%)", "CPU"},
    {"faults_per_s", "pages per second", "faults"},
    {"pages_in_per_s", "pages per second", "read"},
    {"pages_out_per_s", "pages per second", "written"},
    {"user_percent", "time (%)", "user"},
    {"kernel_percent", "time (%)", "kernel"},
    {"idle_percent", "time (%)", "idle"},
    {"disk_percent", "time (%)", "disk busy"},
    {0},
};

struct chart {
    const struct chart_request *request;
    const struct sheet *sheets;
    int sheet_count;
    const char *x;
    enum series_style style;
    struct figure *figure;
};

static struct quantity quantity_of(const char *column)
{
    for (const struct quantity *quantity = quantities; quantity->column; quantity++) {
        if (!strcmp(quantity->column, column))
            return *quantity;
    }
    return (struct quantity){column, column, column};
}

static char *first_of(const char *list)
{
    return text_format("%.*s", (int)strcspn(list, ","), list);
}

static const struct kind *kind_of(const struct sheet *sheet)
{
    const struct kind *kind = kinds;
    for (bool found = false; kind->x; kind++) {
        char *y = first_of(kind->panels[0]);
        found = sheet_find(sheet, kind->x) != NO_COLUMN && sheet_find(sheet, y) != NO_COLUMN;
        free(y);
        if (found)
            break;
    }
    return kind;
}

/* A curve is a run of rows of one policy, and of one size unless that is what it plots against.
 * Returns its name, which the caller frees. */
static char *curve_of(const struct chart *chart, const struct sheet *sheet, size_t row)
{
    int policy = sheet_find(sheet, "policy"), frames = sheet_find(sheet, "frames");
    if (policy == NO_COLUMN)
        return text_format("%s", "");
    if (frames == NO_COLUMN || strcmp(chart->x, "time") != 0)
        return text_format("%s", sheet_text(sheet, row, policy));
    return text_format("%s, %s frames", sheet_text(sheet, row, policy),
                       sheet_text(sheet, row, frames));
}

static void add_part(struct text *name, const char *part)
{
    text_add(name, "%s%s", name->length && *part ? ": " : "", part);
}

static void begin_curve(const struct chart *chart, int index, const char *curve, const char *legend)
{
    const struct chart_request *request = chart->request;
    struct text name = {0};
    if (index < request->name_count)
        add_part(&name, request->names[index]);
    else if (chart->sheet_count > 1)
        add_part(&name, chart->sheets[index].name);
    add_part(&name, curve);
    add_part(&name, legend);
    figure_series(chart->figure, chart->style, name.bytes);
    free(name.bytes);
}

static void add_curves(const struct chart *chart, int index, const char *column, const char *legend)
{
    const struct sheet *sheet = &chart->sheets[index];
    int x = sheet_column(sheet, chart->x), y = sheet_column(sheet, column);
    bool is_tally = !strcmp(column, "fault");
    char *curve = NULL;
    double value = 0;

    for (size_t row = 0; row < sheet->rows; row++) {
        char *name = curve_of(chart, sheet, row);
        if (!curve || strcmp(name, curve) != 0) {
            begin_curve(chart, index, name, legend);
            value = 0;
        }
        free(curve);
        curve = name;
        value = is_tally ? value + sheet_flag(sheet, row, y) : sheet_number(sheet, row, y);
        figure_point(chart->figure, sheet_number(sheet, row, x), value);
    }
    free(curve);
}

static void add_anomalies(const struct chart *chart)
{
    figure_series(chart->figure, SERIES_RINGS, "Belady's anomaly");
    for (const struct sheet *sheet = chart->sheets; sheet < chart->sheets + chart->sheet_count;
         sheet++) {
        int anomaly = sheet_find(sheet, "anomaly");
        for (size_t row = 0; anomaly != NO_COLUMN && row < sheet->rows; row++) {
            if (sheet_flag(sheet, row, anomaly))
                figure_point(chart->figure, sheet_number(sheet, row, sheet_column(sheet, chart->x)),
                             sheet_number(sheet, row, sheet_column(sheet, "faults")));
        }
    }
}

static int axis_flags(const struct chart *chart, const char *column, bool is_log)
{
    int index = sheet_column(chart->sheets, column);
    bool is_whole = true;
    for (size_t row = 0; row < chart->sheets->rows; row++)
        is_whole &= !strpbrk(sheet_text(chart->sheets, row, index), ".,");
    return (is_whole ? AXIS_WHOLE : 0) | (is_log ? AXIS_LOG : 0);
}

/* True for a sweep in a single size, which has no curves to draw. */
static bool is_one_size(const struct chart *chart, const char *columns)
{
    const struct sheet *sheet = chart->sheets;
    if (chart->sheet_count > 1 || strchr(columns, ',') || strcmp(chart->x, "frames") != 0 ||
        sheet_find(sheet, "policy") == NO_COLUMN)
        return false;
    int frames = sheet_column(sheet, "frames");
    for (size_t row = 1; row < sheet->rows; row++) {
        if (sheet_number(sheet, row, frames) != sheet_number(sheet, 0, frames))
            return false;
    }
    return true;
}

static void add_bars(const struct chart *chart, const char *column)
{
    const struct sheet *sheet = chart->sheets;
    char *label =
        text_format("policy, in %s frames", sheet_text(sheet, 0, sheet_column(sheet, "frames")));
    figure_axis(chart->figure, AXIS_X, label, 0);
    figure_series(chart->figure, SERIES_BARS, NULL);
    for (size_t row = 0; row < sheet->rows; row++) {
        double place = (double)row;
        figure_tick(chart->figure, AXIS_X, place,
                    sheet_text(sheet, row, sheet_column(sheet, "policy")));
        figure_span(chart->figure, place - 0.35, place + 0.35,
                    sheet_number(sheet, row, sheet_column(sheet, column)));
    }
    free(label);
}

static void add_panel(const struct chart *chart, const char *columns, bool log_x)
{
    char *first = first_of(columns);
    figure_axis(chart->figure, AXIS_Y, quantity_of(first).axis,
                axis_flags(chart, first, chart->request->log_y));
    free(first);
    if (is_one_size(chart, columns)) {
        add_bars(chart, columns);
        return;
    }

    figure_axis(chart->figure, AXIS_X, quantity_of(chart->x).axis,
                axis_flags(chart, chart->x, log_x));
    for (int index = 0; index < chart->sheet_count; index++) {
        const char *rest = columns;
        do {
            char *column = first_of(rest);
            add_curves(chart, index, column,
                       strchr(columns, ',') ? quantity_of(column).legend : "");
            rest += strlen(column);
            free(column);
        } while (*rest++);
    }
    if (!strcmp(columns, "faults"))
        add_anomalies(chart);
}

/* A figure that depends on the modelled disk says so. */
static char *title_of(const struct chart *chart, const char *title)
{
    int column = sheet_find(chart->sheets, "modelled_disk_us");
    double microseconds = column == NO_COLUMN ? 0 : sheet_number(chart->sheets, 0, column);
    if (microseconds > 0)
        return text_format("%s (modelled disk: %g ms a request)", title, microseconds / 1000);
    return text_format("%s", title);
}

void chart_draw(const struct chart_request *request, const struct sheet *sheets, int count)
{
    if (sheet_find(sheets, "event") != NO_COLUMN && !request->y) {
        if (count > 1)
            cli_fail("event logs are drawn one at a time");
        chart_draw_events(request, sheets);
        return;
    }
    struct kind kind = *kind_of(sheets);
    if (!kind.x && !request->y)
        cli_fail("%s has columns of no known kind; choose some with --x and --y", sheets->name);
    if (request->x || !kind.x)
        kind.x = request->x ? request->x : sheet_heading(sheets, 0);
    if (request->y)
        kind = (struct kind){"", kind.x, {request->y}, kind.style, kind.log_x};

    struct chart chart = {request, sheets, count, kind.x, kind.style, NULL};
    char *title = title_of(&chart, request->title ? request->title : request->x ? "" : kind.title);
    chart.figure = figure_create(request->path, title);
    for (int panel = 0; panel < PANELS_MAX && kind.panels[panel]; panel++) {
        if (panel)
            figure_panel(chart.figure, NULL);
        add_panel(&chart, kind.panels[panel], kind.log_x || request->log_x);
    }
    figure_finish(chart.figure);
    free(title);
}

void chart_draw_report(const struct report *report, const char *path)
{
    struct report summary = *report;
    summary.format = FORMAT_CSV;
    summary.steps = summary.explain = false;

    char *csv = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&csv, &size);
    if (!memory)
        cli_exit(EXIT_BROKEN, "out of memory");
    report_print(&summary, memory);
    fclose(memory);

    struct sheet sheet;
    sheet_read(&sheet, stream_from_memory("the results", csv, size));
    char *title = report_title(report);
    chart_draw(&(struct chart_request){.path = path, .title = title}, &sheet, 1);
    sheet_free(&sheet);
    free(title);
    free(csv);
}
