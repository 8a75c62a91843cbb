#include "bridge.hpp"

#include <algorithm>
#include <stdexcept>

namespace {

// OneThread keeps OpenCV on the calling thread while it lives.
class OneThread {
 public:
  explicit OneThread(bool wanted) : before_(wanted ? cv::getNumThreads() : 1) {
    if (before_ != 1) cv::setNumThreads(1);
  }
  ~OneThread() {
    if (before_ != 1) cv::setNumThreads(before_);
  }

 private:
  int before_;
};

}  // namespace

void weber_dictionary_codes(int dictionary, int bits, int count, uint64_t* codes, WeberError* error) {
  weber::guard(error, [&] {
    // An OpenCV that does not know an index answers with its first dictionary.
    auto found = weber::dictionary(dictionary);
    if (found->markerSize != bits || found->bytesList.rows != count) {
      throw std::runtime_error("version " CV_VERSION " does not have it; choose another, or use a newer OpenCV");
    }
    for (int id = 0; id < count; id++) {
      cv::Mat cells = cv::aruco::Dictionary::getBitsFromByteList(found->bytesList.rowRange(id, id + 1), bits);
      codes[id] = 0;
      for (int i = 0; i < bits * bits; i++) {
        codes[id] |= uint64_t(cells.at<uint8_t>(i / bits, i % bits) != 0) << i;
      }
    }
  });
}

int weber_opencv_detect(WeberFamily family, WeberImage image, int one_thread, WeberMarker* markers, int room,
                        WeberError* error) {
  int count = 0;
  weber::guard(error, [&] {
    OneThread scope(one_thread);
    weber::Corners corners;
    std::vector<int> ids;
    weber::detectMarkers(weber::wrap(image), family, corners, ids);
    for (; count < std::min(room, int(ids.size())); count++) {
      markers[count].id = ids[count];
      for (int i = 0; i < 4; i++) {
        markers[count].corners[i][0] = corners[count][i].x;
        markers[count].corners[i][1] = corners[count][i].y;
      }
    }
  });
  return count;
}
