// The C face of the engine. No C++ exception crosses it: running out of memory gives NULL or -1.
#pragma once

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Fiducial Fiducial;

typedef struct {
  int id;
  float corners[4][2];
  float blur[2];
} FiducialMarker;

typedef struct {
  int left, top, right, bottom;
  int first_octave, last_octave;
  int thresholds;
  int most_blobs, most_failed_fits;
} FiducialSearch;

typedef struct {
  int64_t pixels, blobs, fits;
} FiducialWork;

Fiducial* fiducial_new(int bits, const uint64_t* codes, int count);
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
