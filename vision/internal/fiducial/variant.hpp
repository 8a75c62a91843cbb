// The engine is compiled once for the processor's baseline and, by GCC for x86-64, once more in wide_amd64.cpp.
#pragma once

#include "api.h"

#if defined(__x86_64__) && !defined(__clang__)
#define FIDUCIAL_HAS_WIDE
#endif

struct Fiducial {
  struct Frame {
    const uint8_t* pixels;
    int width, height, stride;
  };

  virtual ~Fiducial() = default;
  virtual int search(Frame frame, const FiducialSearch& how, FiducialMarker* markers, int known, int room) = 0;
  virtual bool follow(Frame frame, float radius, FiducialMarker& marker) = 0;
  virtual FiducialWork takeWork() = 0;
};

namespace fiducial {
Fiducial* create(FiducialFamily family, const uint64_t* codes, int count);
}

namespace fiducial_wide {
Fiducial* create(FiducialFamily family, const uint64_t* codes, int count);
}
