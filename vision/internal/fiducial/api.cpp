#include "engine.hpp"

using fiducial::Sighting;

struct Fiducial {
  fiducial::Engine engine;
  std::vector<Sighting> sightings;
};

namespace {

Sighting fromC(const FiducialMarker& marker) {
  Sighting sighting{marker.id, {{}, {{marker.blur[0], marker.blur[1]}}}};
  for (int i = 0; i < 4; i++) sighting.pose.corners[i] = {marker.corners[i][0], marker.corners[i][1]};
  return sighting;
}

FiducialMarker toC(const Sighting& sighting) {
  const fiducial::Point blur = sighting.pose.blur.overall();
  FiducialMarker marker{sighting.id, {}, {blur.x, blur.y}};
  for (int i = 0; i < 4; i++) {
    marker.corners[i][0] = sighting.pose.corners[i].x;
    marker.corners[i][1] = sighting.pose.corners[i].y;
  }
  return marker;
}

}  // namespace

Fiducial* fiducial_new(int bits, const uint64_t* codes, int count) try {
  return new Fiducial{{bits, codes, count}, {}};
} catch (...) {
  return nullptr;
}

void fiducial_free(Fiducial* engine) { delete engine; }

int fiducial_search(Fiducial* engine, const uint8_t* pixels, int width, int height, int stride, FiducialSearch how,
                    FiducialMarker* markers, int known, int room) try {
  auto& sightings = engine->sightings;
  sightings.clear();
  for (int i = 0; i < known; i++) sightings.push_back(fromC(markers[i]));
  engine->engine.search({pixels, width, height, stride}, how, sightings);
  const int count = std::min(room, int(sightings.size()));
  for (int i = known; i < count; i++) markers[i] = toC(sightings[i]);
  return count;
} catch (...) {
  return -1;
}

int fiducial_follow(Fiducial* engine, const uint8_t* pixels, int width, int height, int stride, float radius,
                    FiducialMarker* marker) try {
  Sighting sighting = fromC(*marker);
  if (!engine->engine.follow({pixels, width, height, stride}, radius, sighting)) return 0;
  *marker = toC(sighting);
  return 1;
} catch (...) {
  return -1;
}

FiducialWork fiducial_take_work(Fiducial* engine) { return engine->engine.takeWork(); }
