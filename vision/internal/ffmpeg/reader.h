// Decodes the first video stream of a file.
#ifndef WEBER_FFMPEG_READER_H
#define WEBER_FFMPEG_READER_H

#include <stdint.h>

typedef struct WeberVideo WeberVideo;

// WeberVideoState is what is known of the file so far. Times are in seconds, and zero where unknown.
typedef struct {
  // bare is set for a stream with no container, and so no timestamps.
  int bare;
  // rate is the container's, or a bare stream's once its header has been decoded.
  double rate;
  // frames and ends, the time of its end on the file's clock, are what the container claims of the video.
  int64_t frames;
  double ends;
  // claimed is how long the container says that its streams last, and reached how long those read so far do.
  double claimed, reached;
  // errors counts the frames after the first that did not decode cleanly.
  int errors;
  // torn is set if the file ended inside a packet, or could not be read on.
  int torn;
} WeberVideoState;

// WeberPicture borrows blue, green and red bytes until the next call. Rows are pitch pixels apart.
typedef struct {
  uint8_t* pixels;
  int width, height, pitch;
  int stamped;
  double stamp;
} WeberPicture;

enum { WEBER_VIDEO_PICTURE, WEBER_VIDEO_END, WEBER_VIDEO_TOO_LARGE, WEBER_VIDEO_FAILED };

// weber_video_open returns NULL if the file holds no video that can be decoded.
WeberVideo* weber_video_open(const char* url, int64_t max_pixels, int log_level);

// weber_video_next fills in the picture; of one that is too large, only the size.
int weber_video_next(WeberVideo* video, WeberPicture* picture);

WeberVideoState weber_video_state(const WeberVideo* video);

void weber_video_close(WeberVideo* video);

#endif
