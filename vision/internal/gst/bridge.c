#include "bridge.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// The few layouts and constants that are needed. GStreamer keeps them fixed throughout 1.x.
typedef struct {
    uint32_t domain;
    int code;
    char* message;
} Error;

typedef struct {
    size_t type;
    int counts[3];
    void* functions[3];
    unsigned private_count;
    void* private_data;
} Header;

typedef struct {
    Header header;
    void* pool;
    uint64_t pts;
} Buffer;

typedef struct {
    void* memory;
    int flags;
    uint8_t* data;
    size_t size, max_size;
    void* reserved[8];
} Map;

typedef struct {
    struct {
        int flags;
        const void* info;
    } meta;
    Buffer* buffer;
    int flags, format, id;
    unsigned width, height, planes;
    size_t offset[4];
    int stride[4];
} VideoMeta;

typedef struct {
    void *end, *preroll;
    int (*sample)(void*, void*);
    void* reserved[4];
} SinkCallbacks;

enum { STATE_NULL = 1, STATE_PAUSED = 3, STATE_PLAYING = 4 };
enum { CHANGE_FAILURE = 0, CHANGE_NO_PREROLL = 3 };
enum { MESSAGE_ERROR = 2, PARSE_FATAL_ERRORS = 1, MAP_READ = 1, FORMAT_TIME = 3, FLOW_OK = 0 };
static const uint64_t no_time = UINT64_MAX;

#define FUNCTIONS(X)                                                   \
    X(void, g_error_free, (Error*))                                    \
    X(void, g_free, (void*))                                           \
    X(size_t, g_type_from_name, (const char*))                         \
    X(int, gst_init_check, (int*, char***, Error**))                   \
    X(void*, gst_parse_launch_full, (const char*, void*, int, Error**)) \
    X(void*, gst_bin_get_by_name, (void*, const char*))                \
    X(void*, gst_element_get_bus, (void*))                             \
    X(int, gst_element_set_state, (void*, int))                        \
    X(void*, gst_element_get_clock, (void*))                           \
    X(uint64_t, gst_element_get_base_time, (void*))                    \
    X(uint64_t, gst_clock_get_time, (void*))                           \
    X(void*, gst_bus_pop_filtered, (void*, int))                       \
    X(void, gst_message_parse_error, (void*, Error**, char**))         \
    X(void*, gst_app_sink_try_pull_sample, (void*, uint64_t))          \
    X(void, gst_app_sink_set_callbacks, (void*, SinkCallbacks*, void*, void*)) \
    X(int, gst_app_sink_is_eos, (void*))                               \
    X(Buffer*, gst_sample_get_buffer, (void*))                         \
    X(void*, gst_sample_get_caps, (void*))                             \
    X(void*, gst_sample_get_segment, (void*))                          \
    X(uint64_t, gst_segment_to_running_time, (void*, int, uint64_t))   \
    X(void*, gst_caps_get_structure, (void*, unsigned))                \
    X(int, gst_structure_get_int, (void*, const char*, int*))          \
    X(const char*, gst_structure_get_string, (void*, const char*))     \
    X(VideoMeta*, gst_buffer_get_meta, (Buffer*, size_t))              \
    X(int, gst_buffer_map, (Buffer*, Map*, int))                       \
    X(void, gst_buffer_unmap, (Buffer*, Map*))                         \
    X(void, gst_mini_object_unref, (void*))                            \
    X(void, gst_object_unref, (void*))

#define DECLARE(result, name, arguments) static result(*name) arguments;
FUNCTIONS(DECLARE)

static int fail(char* error, const char* text) {
    snprintf(error, WEBER_GST_TEXT, "%s", text);
    return 0;
}

static int fail_with(char* error, Error* cause) {
    fail(error, cause ? cause->message : "GStreamer gave no reason");
    if (cause) g_error_free(cause);
    return 0;
}

int weber_gst_load(char* error) {
    // Looking a name up in this library also searches the core and GLib, which it needs.
    void* library = dlopen("libgstapp-1.0.so.0", RTLD_NOW);
    if (!library) return fail(error, dlerror());
#define RESOLVE(result, name, arguments) \
    if (!(name = dlsym(library, #name))) return fail(error, "it lacks " #name);
    FUNCTIONS(RESOLVE)
    Error* cause = NULL;
    return gst_init_check(NULL, NULL, &cause) || fail_with(error, cause);
}

// bus_error reports the first error on the bus. It discards the other messages, which would pile up.
static int bus_error(weber_gst* g, char* error) {
    void* message = gst_bus_pop_filtered(g->bus, MESSAGE_ERROR);
    if (!message) return 0;
    Error* cause = NULL;
    char* detail = NULL;
    gst_message_parse_error(message, &cause, &detail);
    snprintf(error, WEBER_GST_TEXT, "%s\n%s", cause->message, detail ? detail : "");
    g_error_free(cause);
    g_free(detail);
    gst_mini_object_unref(message);
    return 1;
}

// ring runs on the pipeline's thread. If the pipe is full, its reader has been told already.
static int ring(void* sink, void* bell) {
    ssize_t written = write((int)(intptr_t)bell, "", 1);
    (void)sink, (void)written;
    return FLOW_OK;
}

int weber_gst_start(weber_gst* g, const char* description, const char* sink, int bell, char* error) {
    Error* cause = NULL;
    g->pipeline = gst_parse_launch_full(description, NULL, PARSE_FATAL_ERRORS, &cause);
    if (!g->pipeline || cause) return fail_with(error, cause);
    g->sink = gst_bin_get_by_name(g->pipeline, sink);
    g->bus = gst_element_get_bus(g->pipeline);
    if (!g->sink || !g->bus) return fail(error, "the pipeline has an open quote or bracket");
    gst_app_sink_set_callbacks(g->sink, &(SinkCallbacks){.sample = ring}, (void*)(intptr_t)bell, NULL);
    // A live source shows itself on the way, by having no frame to offer while paused.
    int change = gst_element_set_state(g->pipeline, STATE_PAUSED);
    if (change == CHANGE_FAILURE || gst_element_set_state(g->pipeline, STATE_PLAYING) == CHANGE_FAILURE) {
        if (!bus_error(g, error)) fail(error, "the pipeline did not start");
        return 0;
    }
    g->live = change == CHANGE_NO_PREROLL;
    return 1;
}

static int64_t age_ns(weber_gst* g, void* sample) {
    uint64_t pts = gst_sample_get_buffer(sample)->pts;
    if (pts == no_time) return -1;
    uint64_t running = gst_segment_to_running_time(gst_sample_get_segment(sample), FORMAT_TIME, pts);
    void* clock = running == no_time ? NULL : gst_element_get_clock(g->pipeline);
    if (!clock) return -1;
    int64_t age = (int64_t)(gst_clock_get_time(clock) - gst_element_get_base_time(g->pipeline) - running);
    gst_object_unref(clock);
    return age;
}

weber_gst_result weber_gst_pull(weber_gst* g, weber_gst_frame* frame, char* error) {
    if (bus_error(g, error)) return WEBER_GST_ERROR;
    void* sample = gst_app_sink_try_pull_sample(g->sink, 0);
    if (!sample) {
        if (bus_error(g, error)) return WEBER_GST_ERROR;
        return gst_app_sink_is_eos(g->sink) ? WEBER_GST_END : WEBER_GST_NOTHING;
    }
    void* caps = gst_sample_get_caps(sample);
    void* format = caps ? gst_caps_get_structure(caps, 0) : NULL;
    Buffer* buffer = gst_sample_get_buffer(sample);
    Map* map = calloc(1, sizeof(Map));
    if (!format || !buffer || !map || !gst_structure_get_int(format, "width", &frame->width) ||
        !gst_structure_get_int(format, "height", &frame->height) || !gst_buffer_map(buffer, map, MAP_READ)) {
        free(map);
        gst_mini_object_unref(sample);
        fail(error, "a frame could not be read");
        return WEBER_GST_ERROR;
    }
    frame->sample = sample;
    frame->map = map;
    frame->pixels = map->data;
    frame->size = map->size;
    frame->format = gst_structure_get_string(format, "format");
    // The type is registered by the first element that uses it.
    size_t video_meta = g_type_from_name("GstVideoMetaAPI");
    const VideoMeta* layout = video_meta ? gst_buffer_get_meta(buffer, video_meta) : NULL;
    frame->offset = layout ? layout->offset[0] : 0;
    frame->stride = layout ? layout->stride[0] : 0;
    // Only a live source's timestamps say when its frames were captured.
    frame->age_ns = g->live ? age_ns(g, sample) : -1;
    return WEBER_GST_FRAME;
}

void weber_gst_release(weber_gst_frame* frame) {
    gst_buffer_unmap(gst_sample_get_buffer(frame->sample), frame->map);
    free(frame->map);
    gst_mini_object_unref(frame->sample);
}

void weber_gst_stop(weber_gst* g) {
    if (g->pipeline) gst_element_set_state(g->pipeline, STATE_NULL);
    if (g->bus) gst_object_unref(g->bus);
    if (g->sink) gst_object_unref(g->sink);
    if (g->pipeline) gst_object_unref(g->pipeline);
    *g = (weber_gst){0};
}
