#include "variant.hpp"

Fiducial* fiducial_new(FiducialFamily family, const uint64_t* codes, int count, int wide) try {
#ifdef FIDUCIAL_HAS_WIDE
  if (wide) return fiducial_wide::create(family, codes, count);
#endif
  return fiducial::create(family, codes, count);
} catch (...) {
  return nullptr;
}

void fiducial_free(Fiducial* engine) { delete engine; }

int fiducial_search(Fiducial* engine, const uint8_t* pixels, int width, int height, int stride, FiducialSearch how,
                    FiducialMarker* markers, int known, int room) try {
  return engine->search({pixels, width, height, stride}, how, markers, known, room);
} catch (...) {
  return -1;
}

int fiducial_follow(Fiducial* engine, const uint8_t* pixels, int width, int height, int stride, float radius,
                    FiducialMarker* marker) try {
  return engine->follow({pixels, width, height, stride}, radius, *marker);
} catch (...) {
  return -1;
}

FiducialWork fiducial_take_work(Fiducial* engine) { return engine->takeWork(); }
