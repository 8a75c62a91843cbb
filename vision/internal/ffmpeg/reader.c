#include "reader.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
#include <libavutil/parseutils.h>
#include <libswscale/swscale.h>
#include <stdatomic.h>
#include <string.h>

struct WeberVideo {
  AVFormatContext* format;
  AVStream* stream;
  AVCodecContext* decoder;
  // parser is NULL for a codec that has none, and keeps its findings in parsed.
  AVCodecParserContext* parser;
  AVCodecContext* parsed;
  AVPacket* packet;
  AVFrame* frame;
  struct SwsContext* converter;
  uint8_t* pixels;
  unsigned room;
  int64_t max_pixels, delivered;
  int draining;
  // The packets so far span first to last on the file's clock. duration is the container's, where it states one.
  double first, last, duration;
  int spanned;
  // The decoder's threads note here the size of a frame that they were refused.
  atomic_int refused_width, refused_height;
  WeberVideoState state;
};

static int admit(WeberVideo* v, int width, int height) {
  if ((int64_t)width * height <= v->max_pixels) return 1;
  v->refused_height = height;
  v->refused_width = width;
  return 0;
}

static int allocate_frame(AVCodecContext* decoder, AVFrame* frame, int flags) {
  if (!admit(decoder->opaque, decoder->width, decoder->height)) return AVERROR(ENOMEM);
  return avcodec_default_get_buffer2(decoder, frame, flags);
}

// A demuxer that takes a frame rate as an option makes its timestamps up.
static int is_bare(const AVFormatContext* format) {
  return (format->iformat->flags & AVFMT_NOTIMESTAMPS) ||
         (format->iformat->priv_class && av_opt_find(format->priv_data, "framerate", NULL, 0, 0));
}

// The duration of a Matroska or FLV file is the time at which it ends, however late it begins.
static int counts_from_zero(const AVFormatContext* format) {
  return strstr(format->iformat->name, "matroska") || strstr(format->iformat->name, "flv");
}

static void read_claims(WeberVideo* v) {
  const AVFormatContext* format = v->format;
  const AVStream* stream = v->stream;
  WeberVideoState* s = &v->state;
  // MPEG-4 Part 2 has the time in each frame.
  s->bare = is_bare(format) && stream->codecpar->codec_id != AV_CODEC_ID_MPEG4;
  if (s->bare) return;
  const double tick = av_q2d(stream->time_base);
  s->rate = av_q2d(stream->avg_frame_rate.num > 0 ? stream->avg_frame_rate : stream->r_frame_rate);
  s->frames = stream->nb_frames;
  const double duration = format->duration > 0 ? (double)format->duration / AV_TIME_BASE : 0;
  if (format->duration_estimation_method == AVFMT_DURATION_FROM_STREAM) v->duration = duration;
  // FFmpeg scales the duration of an AVI down to the bytes that are left of it.
  if (strcmp(format->iformat->name, "avi") == 0) v->duration = stream->nb_frames * tick;

  const AVDictionaryEntry* tag = av_dict_get(stream->metadata, "DURATION", NULL, AV_DICT_IGNORE_SUFFIX);
  int64_t microseconds;
  if (counts_from_zero(format) && tag && av_parse_time(&microseconds, tag->value, 1) == 0) {
    s->ends = microseconds / 1e6;
  } else if (stream->duration > 0 && stream->start_time != AV_NOPTS_VALUE) {
    s->ends = ((double)stream->start_time + stream->duration) * tick;
  } else if (duration > 0) {
    const int from_start = !counts_from_zero(format) && format->start_time != AV_NOPTS_VALUE;
    s->ends = duration + (from_start ? (double)format->start_time / AV_TIME_BASE : 0);
  }
}

static int open_decoder(WeberVideo* v) {
  const AVCodecParameters* parameters = v->stream->codecpar;
  const AVCodec* codec = avcodec_find_decoder(parameters->codec_id);
  // FFmpeg takes a text file for a film of a terminal.
  if (!codec || parameters->codec_id == AV_CODEC_ID_ANSI) return 0;
  if (!admit(v, parameters->width, parameters->height)) return 1;
  v->decoder = avcodec_alloc_context3(codec);
  v->parsed = avcodec_alloc_context3(codec);
  if (!v->decoder || avcodec_parameters_to_context(v->decoder, parameters) < 0) return 0;
  if (!v->parsed || avcodec_parameters_to_context(v->parsed, parameters) < 0) return 0;
  v->parser = av_parser_init(parameters->codec_id);
  v->decoder->pkt_timebase = v->stream->time_base;
  v->decoder->thread_count = 0;
  v->decoder->opaque = v;
  if (codec->capabilities & AV_CODEC_CAP_DR1) {
    v->decoder->get_buffer2 = allocate_frame;
#if LIBAVCODEC_VERSION_MAJOR < 60
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    v->decoder->thread_safe_callbacks = 1;
#endif
  } else {
    v->decoder->max_pixels = v->max_pixels;
  }
  return avcodec_open2(v->decoder, codec, NULL) == 0;
}

static int open_file(WeberVideo* v, const char* url) {
  // The survey of the streams would decode frames of any size, so it is allowed no decoder.
  AVDictionary* options = NULL;
  av_dict_set(&options, "codec_whitelist", "none", 0);
  const int opened = avformat_open_input(&v->format, url, NULL, &options);
  av_dict_free(&options);
  if (opened < 0 || avformat_find_stream_info(v->format, NULL) < 0) return 0;
  for (unsigned i = 0; i < v->format->nb_streams && !v->stream; i++) {
    AVStream* stream = v->format->streams[i];
    const int cover = stream->disposition & AV_DISPOSITION_ATTACHED_PIC;
    if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && !cover) v->stream = stream;
  }
  if (!v->stream) return 0;
  read_claims(v);
  return (v->packet = av_packet_alloc()) && (v->frame = av_frame_alloc()) && open_decoder(v);
}

WeberVideo* weber_video_open(const char* url, int64_t max_pixels, int log_level) {
  av_log_set_level(log_level);
  WeberVideo* v = av_mallocz(sizeof *v);
  if (!v) return NULL;
  v->max_pixels = max_pixels;
  if (open_file(v, url)) return v;
  weber_video_close(v);
  return NULL;
}

// A recording of a stream begins between key frames, and the errors up to the first of those are no damage.
static void count_error(WeberVideo* v) { v->state.errors += v->delivered > 0; }

// fits reads a packet's size from its header, before each of the decoder's threads has made its tables for that size.
static int fits(WeberVideo* v, const AVPacket* packet) {
  if (!v->parser) return 1;
  uint8_t* frame;
  int size;
  v->parser->flags |= PARSER_FLAG_COMPLETE_FRAMES;
  av_parser_parse2(v->parser, v->parsed, &frame, &size, packet->data, packet->size, 0, 0, 0);
  return admit(v, v->parser->width, v->parser->height);
}

// feed gives the decoder the file's next packet, if that is of the video.
static void feed(WeberVideo* v) {
  AVPacket* packet = v->packet;
  const int read = av_read_frame(v->format, packet);
  if (read < 0) {
    v->state.torn |= read != AVERROR_EOF && !v->state.bare;
    v->draining = 1;
    avcodec_send_packet(v->decoder, NULL);
    return;
  }
  const AVStream* stream = v->format->streams[packet->stream_index];
  const int64_t stamp = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts;
  if (stamp != AV_NOPTS_VALUE && !(packet->flags & AV_PKT_FLAG_DISCARD)) {
    const double tick = av_q2d(stream->time_base), begins = stamp * tick, ends = begins + packet->duration * tick;
    v->first = v->spanned ? FFMIN(v->first, begins) : begins;
    v->last = v->spanned ? FFMAX(v->last, ends) : ends;
    v->spanned = 1;
  }
  v->state.torn = (packet->flags & AV_PKT_FLAG_CORRUPT) && !v->state.bare;
  if (stream == v->stream && packet->size > 0 && fits(v, packet) && avcodec_send_packet(v->decoder, packet) < 0) {
    count_error(v);
  }
  av_packet_unref(packet);
}

// convert makes the same pixels as OpenCV's capture does.
static int convert(WeberVideo* v, WeberPicture* picture) {
  const AVFrame* frame = v->frame;
  const int pitch = FFALIGN(frame->width, 64);
  v->converter = sws_getCachedContext(v->converter, frame->width, frame->height, frame->format, frame->width,
                                      frame->height, AV_PIX_FMT_BGR24, SWS_BICUBIC, NULL, NULL, NULL);
  av_fast_malloc(&v->pixels, &v->room, (size_t)3 * pitch * (frame->height + 1));
  if (!v->converter || !v->pixels) return WEBER_VIDEO_FAILED;
  uint8_t* planes[4] = {v->pixels};
  const int strides[4] = {3 * pitch};
  sws_scale(v->converter, (const uint8_t* const*)frame->data, frame->linesize, 0, frame->height, planes, strides);

  if (frame->decode_error_flags) count_error(v);
  if (v->state.bare && v->delivered == 0 && v->decoder->framerate.num > 0) {
    v->state.rate = av_q2d(v->decoder->framerate);
  }
  v->delivered++;
  const int64_t stamp = frame->best_effort_timestamp;
  *picture = (WeberPicture){v->pixels, frame->width, frame->height, pitch, stamp != AV_NOPTS_VALUE && !v->state.bare,
                            stamp * av_q2d(v->stream->time_base)};
  return WEBER_VIDEO_PICTURE;
}

int weber_video_next(WeberVideo* v, WeberPicture* picture) {
  // Between two packets, a decoder gives one error at most for each frame that it holds.
  const int most_held = 256;
  for (int tries = 0; !v->refused_width && tries < most_held; tries++) {
    const int received = avcodec_receive_frame(v->decoder, v->frame);
    if (received == 0) return convert(v, picture);
    if (received == AVERROR_EOF) break;
    if (received != AVERROR(EAGAIN)) {
      count_error(v);
    } else if (!v->draining) {
      feed(v);
      tries = 0;
    }
  }
  *picture = (WeberPicture){.width = v->refused_width, .height = v->refused_height};
  return v->refused_width ? WEBER_VIDEO_TOO_LARGE : WEBER_VIDEO_END;
}

WeberVideoState weber_video_state(const WeberVideo* v) {
  WeberVideoState state = v->state;
  if (v->spanned) {
    state.reached = v->last - v->first;
    // Containers differ on whether a late start is part of the duration, so a file has the benefit of the doubt.
    state.claimed = v->duration - (v->first > 0 && v->duration > v->first ? v->first : 0);
  }
  return state;
}

void weber_video_close(WeberVideo* v) {
  sws_freeContext(v->converter);
  av_parser_close(v->parser);
  avcodec_free_context(&v->parsed);
  avcodec_free_context(&v->decoder);
  av_frame_free(&v->frame);
  av_packet_free(&v->packet);
  avformat_close_input(&v->format);
  av_free(v->pixels);
  av_free(v);
}
