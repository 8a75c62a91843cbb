// What the bridge's C++ files share: the guard against exceptions, and one ArUco API for every OpenCV.
#ifndef WEBER_BRIDGE_HPP
#define WEBER_BRIDGE_HPP

#include <cstdio>
#include <exception>
#include <opencv2/core.hpp>
#include <vector>

#include "bridge.h"

// OpenCV 4.7 moved ArUco from the contributed modules to objdetect, and changed its API.
#define WEBER_ARUCO_IN_OBJDETECT (CV_VERSION_MAJOR * 100 + CV_VERSION_MINOR >= 407)

namespace weber {
using Corners = std::vector<std::vector<cv::Point2f>>;
}

#if WEBER_ARUCO_IN_OBJDETECT
#include <opencv2/objdetect/aruco_detector.hpp>

namespace weber {
inline cv::Ptr<cv::aruco::Dictionary> dictionary(int index) {
  return cv::makePtr<cv::aruco::Dictionary>(cv::aruco::getPredefinedDictionary(index));
}
inline void detectMarkers(const cv::Mat& image, WeberFamily family, Corners& corners, std::vector<int>& ids) {
  cv::aruco::DetectorParameters parameters;
  parameters.markerBorderBits = family.border, parameters.detectInvertedMarker = family.inverted;
  cv::aruco::ArucoDetector(*dictionary(family.dictionary), parameters).detectMarkers(image, corners, ids);
}
}  // namespace weber

#elif __has_include(<opencv2/aruco.hpp>)
#include <opencv2/aruco.hpp>

namespace weber {
inline cv::Ptr<cv::aruco::Dictionary> dictionary(int index) { return cv::aruco::getPredefinedDictionary(index); }
inline void detectMarkers(const cv::Mat& image, WeberFamily family, Corners& corners, std::vector<int>& ids) {
  const auto parameters = cv::aruco::DetectorParameters::create();
  parameters->markerBorderBits = family.border, parameters->detectInvertedMarker = family.inverted;
  cv::aruco::detectMarkers(image, dictionary(family.dictionary), corners, ids, parameters);
}
}  // namespace weber

#else
#error "This OpenCV has no ArUco module. Install libopencv-contrib-dev, or use OpenCV 4.7 or later."
#endif

namespace weber {

// guard runs body, and turns whatever it throws into text.
template <class Body>
void guard(WeberError* error, Body body) noexcept {
  auto report = [&](const char* text) {
    std::snprintf(error->text, sizeof error->text, "%s", *text ? text : "unknown failure");
  };
  error->text[0] = 0;
  try {
    body();
  } catch (const cv::Exception& e) {
    report(e.err.c_str());
  } catch (const std::exception& e) {
    report(e.what());
  } catch (...) {
    report("");
  }
}

// wrap shares an image's pixels with a matrix.
inline cv::Mat wrap(WeberImage image) {
  return cv::Mat(image.height, image.width, CV_8UC1, const_cast<uint8_t*>(image.pixels), image.stride);
}

}  // namespace weber

#endif
