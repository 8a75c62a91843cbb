#pragma once

#include <stddef.h>
#include <stdint.h>

enum { WEBER_GST_TEXT = 512 };

typedef struct {
    void *pipeline, *sink, *bus;
    int live;
} weber_gst;

// A frame stays mapped until weber_gst_release.
typedef struct {
    uint8_t* pixels;
    size_t size;
    int width, height;
    const char* format;
    // offset and stride are those that the buffer states for its first plane; stride is 0 if it states none.
    size_t offset;
    int stride;
    // age_ns runs from the buffer's capture time to now; it is negative where there is none.
    int64_t age_ns;
    void *sample, *map;
} weber_gst_frame;

typedef enum { WEBER_GST_FRAME, WEBER_GST_NOTHING, WEBER_GST_END, WEBER_GST_ERROR } weber_gst_result;

// Each function that can fail writes its reason to error, which holds WEBER_GST_TEXT bytes.
int weber_gst_load(char* error);
// The pipeline writes a byte to the file bell for each frame, which weber_gst_pull then takes without waiting.
int weber_gst_start(weber_gst* g, const char* description, const char* sink, int bell, char* error);
weber_gst_result weber_gst_pull(weber_gst* g, weber_gst_frame* frame, char* error);
void weber_gst_release(weber_gst_frame* frame);
void weber_gst_stop(weber_gst* g);
