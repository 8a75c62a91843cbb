// Runs the engine alone on one frame, for a test that has no OpenCV of its architecture.
//
//   driver FILE STAGES
//
// FILE holds the width, height, bits and count as 64-bit words, then the codes and the pixels. The stages are two
// searches and two rounds of following; the first of each fills the buffers. It prints the markers' ids and corners.
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "api.h"

int main(int, char** arguments) {
  FILE* file = std::fopen(arguments[1], "rb");
  int64_t head[4];
  if (!file || std::fread(head, 8, 4, file) != 4) return 1;
  const int width = head[0], height = head[1], stages = std::atoi(arguments[2]);
  std::vector<uint64_t> codes(head[3]);
  std::vector<uint8_t> pixels(width * height);
  if (!std::fread(codes.data(), 8 * codes.size(), 1, file)) return 1;
  if (!std::fread(pixels.data(), pixels.size(), 1, file)) return 1;

  Fiducial* engine = fiducial_new({int(head[2]), 1, 0}, codes.data(), codes.size(), 0);
  const FiducialSearch everywhere = {0, 0, width, height, 0, 11, ~0, 8000, 200};
  FiducialMarker markers[64];
  int count = 0;
  for (int stage = 0; stage < stages; stage++) {
    if (stage < 2) count = fiducial_search(engine, pixels.data(), width, height, width, everywhere, markers, 0, 64);
    for (int i = 0; stage >= 2 && i < count; i++) {
      for (auto& corner : markers[i].corners) corner[0] += 2.3f, corner[1] -= 1.4f;
      if (fiducial_follow(engine, pixels.data(), width, height, width, 20, &markers[i]) != 1) return 1;
    }
  }
  for (int i = 0; i < count; i++) {
    std::printf("%d %f %f\n", markers[i].id, markers[i].corners[0][0], markers[i].corners[0][1]);
  }
}
