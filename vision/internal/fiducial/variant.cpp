#include "variant.hpp"

#include "engine.hpp"

namespace fiducial {
namespace {

Sighting fromC(const FiducialMarker& marker) {
  const FiducialMemory& memory = marker.memory;
  Sighting sighting{marker.id, {{}, {{0.3f, 0.3f}}}};
  for (int i = 0; i < 4; i++) sighting.pose.corners[i] = {marker.corners[i][0], marker.corners[i][1]};
  if (!(memory.blur[0] > 0)) return sighting;  // it has never been fitted
  sighting.pose.blur.deviation = {memory.blur[0], memory.blur[1]};
  sighting.pose.margin = memory.margin;
  sighting.model = Model(memory.model), sighting.unexplained = memory.unexplained;
  return sighting;
}

FiducialMarker toC(const Sighting& sighting) {
  const Point blur = sighting.pose.blur.overall();
  const FiducialMemory memory = {{blur.x, blur.y}, sighting.pose.margin, sighting.unexplained, sighting.model};
  FiducialMarker marker{sighting.id, {}, memory};
  for (int i = 0; i < 4; i++) {
    marker.corners[i][0] = sighting.pose.corners[i].x;
    marker.corners[i][1] = sighting.pose.corners[i].y;
  }
  return marker;
}

class Variant : public Fiducial {
 public:
  Variant(FiducialFamily family, const Word* codes, int count)
      : engine_(family.bits, family.border, codes, count), flip_(family.inverted ? 255 : 0) {}

  int search(Frame frame, const FiducialSearch& how, FiducialMarker* markers, int known, int room) override {
    sightings_.clear();
    for (int i = 0; i < known; i++) sightings_.push_back(fromC(markers[i]));
    engine_.search(view(frame), how, sightings_);
    const int count = std::min(room, int(sightings_.size()));
    for (int i = known; i < count; i++) markers[i] = toC(sightings_[i]);
    return count;
  }

  bool follow(Frame frame, float radius, FiducialMarker& marker) override {
    Sighting sighting = fromC(marker);
    if (!engine_.follow(view(frame), radius, sighting)) return false;
    marker = toC(sighting);
    return true;
  }

  FiducialWork takeWork() override { return engine_.takeWork(); }

 private:
  View view(Frame frame) const { return {frame.pixels, frame.width, frame.height, frame.stride, flip_}; }

  Engine engine_;
  const uint8_t flip_;
  std::vector<Sighting> sightings_;
};

}  // namespace

Fiducial* create(FiducialFamily family, const uint64_t* codes, int count) { return new Variant(family, codes, count); }

}  // namespace fiducial
