#pragma once

#include <memory>

#include "base/bytes.hpp"
#include "base/error.hpp"

struct z_stream_s;

namespace signgate::sparkplug {

/// Unpacks GZIP or DEFLATE, whichever the bytes are, a little at a time and up to a limit.
class Inflater {
 public:
  /// The bytes must outlive it.
  Inflater(ByteView packed, std::size_t limit);

  /// True when it is done.
  Result<bool> unpack_some();
  Bytes take() { return std::move(unpacked_); }

 private:
  std::shared_ptr<z_stream_s> stream_;
  std::size_t limit_;
  Bytes unpacked_;
};

}  // namespace signgate::sparkplug
