#include "bridge.hpp"

#include <algorithm>
#include <opencv2/imgcodecs.hpp>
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

int weber_decode_grey(const uint8_t* data, int size, WeberImage into, WeberError* error) {
  int decoded = 0;
  weber::guard(error, [&] {
    // OpenCV leaves its target alone if it cannot read the header, so a stale picture would pass for the new one.
    // It returns the target either way, which is why the last pixel is marked.
    cv::Mat target = weber::wrap(into);
    const cv::Mat file(1, size, CV_8UC1, const_cast<uint8_t*>(data));
    uint8_t* last = target.ptr(into.height - 1) + into.width - 1;
    for (const uint8_t mark : {1, 254}) {
      *last = mark;
      cv::imdecode(file, cv::IMREAD_GRAYSCALE | cv::IMREAD_IGNORE_ORIENTATION, &target);
      if (target.data != into.pixels) return;
      if ((decoded = *last != mark)) return;
    }
  });
  return decoded;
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
