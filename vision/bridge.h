// The C face of the bridge to OpenCV. No C++ exception crosses it.
#ifndef WEBER_BRIDGE_H
#define WEBER_BRIDGE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// WeberError holds the text of a caught exception, or "" after a success.
typedef struct {
  char text[512];
} WeberError;

// WeberImage borrows 8-bit grey pixels for the length of one call.
typedef struct {
  const uint8_t* pixels;
  int width, height, stride;
} WeberImage;

typedef struct {
  int id;
  float corners[4][2];
} WeberMarker;

typedef struct {
  int dictionary, border, inverted;
} WeberFamily;

// weber_dictionary_codes writes each marker's cells, row by row from the lowest bit, white as 1.
void weber_dictionary_codes(int dictionary, int bits, int count, uint64_t* codes, WeberError* error);

// weber_decode_grey overwrites an image's pixels, and returns 1 if data was a picture of its size.
int weber_decode_grey(const uint8_t* data, int size, WeberImage into, WeberError* error);

// weber_opencv_detect runs OpenCV's default detector, and returns how many markers it wrote.
int weber_opencv_detect(WeberFamily family, WeberImage image, int one_thread, WeberMarker* markers, int room,
                        WeberError* error);

#ifdef __cplusplus
}
#endif

#endif
