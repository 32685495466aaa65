#include "sparkplug/inflater.hpp"

#define ZLIB_CONST
#include <zlib.h>

namespace signgate::sparkplug {

Inflater::Inflater(ByteView packed, std::size_t limit)
    : stream_(new z_stream{},
              [](z_stream* stream) {
                inflateEnd(stream);
                delete stream;
              }),
      limit_(limit) {
  stream_->next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream_->avail_in = packed.size();
  constexpr int either_header = 32;
  if (inflateInit2(stream_.get(), MAX_WBITS + either_header) != Z_OK) throw std::bad_alloc();
}

Result<bool> Inflater::unpack_some() {
  const std::size_t before = unpacked_.size();
  const std::size_t room = std::clamp<std::size_t>(before, 1024, 64 * 1024);
  unpacked_.resize(before + room);
  stream_->next_out = reinterpret_cast<Bytef*>(unpacked_.data() + before);
  stream_->avail_out = room;
  const int outcome = inflate(stream_.get(), Z_NO_FLUSH);
  unpacked_.resize(before + room - stream_->avail_out);
  if (unpacked_.size() > limit_)
    return fail(ErrorCode::too_long, "it unpacks to more than {} KiB", limit_ / 1024);
  if (outcome == Z_OK || outcome == Z_STREAM_END) return outcome == Z_STREAM_END;
  return bad_payload("it cannot be unpacked as GZIP or DEFLATE: {}",
                     stream_->msg != nullptr ? stream_->msg : "it is cut short");
}

}  // namespace signgate::sparkplug
