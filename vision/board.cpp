#include "board.h"

#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "bridge.hpp"

namespace {

// A picture is dim below this mean level, and a corner poorly lit with less than this between its black and its white.
const double dim_level = 48, poor_contrast = 48;

// smoothing is the blur, in pixels, that quiets the noise of a poorly lit picture and leaves its corners in place.
const double smoothing = 1;

// even_out divides a smoothed picture by the light around each pixel. The finders have fixed ideas of black and white.
cv::Mat even_out(const cv::Mat& image) {
  // The light is taken over several squares. The offset keeps the noise of black regions from growing without bound.
  const int span = std::max(image.cols, image.rows) / 8 | 1;
  const double offset = 2, middle_grey = 120;
  cv::Mat smooth, light, even;
  image.convertTo(smooth, CV_32F);
  cv::GaussianBlur(smooth, smooth, {}, smoothing);
  cv::blur(smooth, light, {span, span});
  cv::blur(light, light, {span, span});
  cv::Mat(smooth / (light + offset)).convertTo(even, CV_8U, middle_grey);
  return even;
}

bool search(const cv::Mat& image, cv::Size pattern, std::vector<cv::Point2f>& corners) {
  const int adaptive = cv::CALIB_CB_ADAPTIVE_THRESH, normalize = cv::CALIB_CB_NORMALIZE_IMAGE;
  const int quick = cv::CALIB_CB_FAST_CHECK, exhaustive = cv::CALIB_CB_EXHAUSTIVE;
  // The second finder is slower, but copes with the bent rows and uneven light at a wide lens's border.
  const bool dim = cv::mean(image)[0] < dim_level;
  if (!dim && (cv::findChessboardCorners(image, pattern, corners, adaptive | normalize | quick) ||
               cv::findChessboardCornersSB(image, pattern, corners))) {
    return true;
  }
  const cv::Mat even = even_out(image);
  if (cv::findChessboardCornersSB(even, pattern, corners, exhaustive) ||
      cv::findChessboardCorners(even, pattern, corners, adaptive | quick)) {
    return true;
  }
  // The quick check takes a dim board for none, so these are OpenCV's finders at their most patient.
  return dim && (cv::findChessboardCornersSB(image, pattern, corners, normalize | exhaustive) ||
                 cv::findChessboardCornersSB(image, pattern, corners) ||
                 cv::findChessboardCorners(image, pattern, corners, adaptive | normalize));
}

// surroundings returns the pixels that refining a corner reads, and their origin. Poorly lit ones are smoothed:
// the refinement weighs gradients, and would otherwise follow the noise.
cv::Mat surroundings(const cv::Mat& image, cv::Point corner, int radius, cv::Point2f& origin) {
  const cv::Rect whole({}, image.size());
  auto around = [&](int reach) {
    return cv::Rect(corner.x - reach, corner.y - reach, 2 * reach + 1, 2 * reach + 1) & whole;
  };
  cv::Scalar mean, deviation;
  cv::meanStdDev(image(around(radius)), mean, deviation);
  if (2 * deviation[0] >= poor_contrast) return image;
  const cv::Rect reach = around(2 * radius + 8);
  cv::Mat smooth;
  image(reach).convertTo(smooth, CV_32F);
  cv::GaussianBlur(smooth, smooth, {}, std::max(smoothing, radius / 5.0));
  origin = reach.tl();
  return smooth;
}

}  // namespace

int weber_find_chessboard(WeberImage image, int columns, int rows, float* corners, WeberError* error) {
  int found = 0;
  weber::guard(error, [&] {
    // Both finders are slow and unreliable on large pictures, and the corners are refined at full size anyway.
    const double longest = 1280;
    const double scale = std::min(1.0, longest / std::max(image.width, image.height));
    cv::Mat small;
    cv::resize(weber::wrap(image), small, {}, scale, scale, cv::INTER_AREA);
    std::vector<cv::Point2f> points;
    if (!search(small, {columns, rows}, points) || int(points.size()) != columns * rows) return;
    for (const auto& point : points) {
      *corners++ = (point.x + 0.5) / scale - 0.5;
      *corners++ = (point.y + 0.5) / scale - 0.5;
    }
    found = 1;
  });
  return found;
}

void weber_refine_corner(WeberImage image, int radius, float* corner, WeberError* error) {
  weber::guard(error, [&] {
    const cv::Point2f guess(corner[0], corner[1]);
    cv::Point2f origin;
    const cv::Mat pixels = surroundings(weber::wrap(image), guess, radius, origin);
    std::vector<cv::Point2f> points{guess - origin};
    cv::cornerSubPix(pixels, points, {radius, radius}, {-1, -1},
                     {cv::TermCriteria::COUNT | cv::TermCriteria::EPS, 50, 0.002});
    if (points[0] == guess - origin) return;
    corner[0] = points[0].x + origin.x;
    corner[1] = points[0].y + origin.y;
  });
}
