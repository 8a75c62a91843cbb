// The C face of the engine. No C++ exception crosses it: running out of memory gives NULL or -1.
#pragma once

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Fiducial Fiducial;

typedef struct {
  int bits, border, inverted;
} FiducialFamily;

// FiducialMemory is what one frame's fit of a marker passes on to the next.
typedef struct {
  float blur[2];
  float margin;
  float unexplained;  // the least that any model left, when all were last tried
  int model;
} FiducialMemory;

typedef struct {
  int id;
  float corners[4][2];
  FiducialMemory memory;
} FiducialMarker;

typedef struct {
  int left, top, right, bottom;
  int first_octave, last_octave;
  int passes;
  int most_blobs, most_failed_fits;
} FiducialSearch;

// The bits of passes.
enum { FIDUCIAL_HALFWAY = 1, FIDUCIAL_DARKER = 2, FIDUCIAL_LIGHTER = 4, FIDUCIAL_CORNERS = 8, FIDUCIAL_NESTED = 16 };

typedef struct {
  int64_t pixels, blobs, fits;
} FiducialWork;

// With wide, the engine uses AVX2, FMA and BMI2, if it was built for them.
Fiducial* fiducial_new(FiducialFamily family, const uint64_t* codes, int count, int wide);
void fiducial_free(Fiducial* engine);

// fiducial_search adds to the known markers at the start of the array, and returns the new count.
int fiducial_search(Fiducial* engine, const uint8_t* pixels, int width, int height, int stride, FiducialSearch how,
                    FiducialMarker* markers, int known, int room);

// fiducial_follow returns 1 if it found the marker, and 0 if not.
int fiducial_follow(Fiducial* engine, const uint8_t* pixels, int width, int height, int stride, float radius,
                    FiducialMarker* marker);

FiducialWork fiducial_take_work(Fiducial* engine);

#ifdef __cplusplus
}
#endif
