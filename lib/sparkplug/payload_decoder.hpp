#pragma once

#include "mqtt/message.hpp"
#include "sparkplug/inflater.hpp"
#include "sparkplug/payload.hpp"

namespace signgate::sparkplug {

/// One message that has arrived, read in steps that are all short. It is unpacked and checked to
/// its end before its first metric is handed out, so a bad one changes nothing.
class PayloadDecoder {
 public:
  /// The limit holds before unpacking and after.
  PayloadDecoder(const mqtt::Message& message, std::size_t limit);
  PayloadDecoder(const PayloadDecoder&) = delete;
  PayloadDecoder& operator=(const PayloadDecoder&) = delete;

  /// True once it is open.
  Result<bool> decode_some();
  std::size_t size() const { return bytes_.size(); }

  // Of one that is open.
  std::optional<std::uint64_t> seq() const { return seq_; }
  std::optional<int> birth_sequence() const { return birth_sequence_; }
  /// Nothing at the end.
  std::optional<Metric> next() { return reader_.next().value(); }

 private:
  Result<bool> unpack_some();

  std::size_t limit_;
  bool is_oversize_;
  Bytes bytes_;
  Reader reader_;
  std::optional<Inflater> inflater_;
  bool was_unpacked_ = false;
  bool is_open_ = false;
  std::optional<std::uint64_t> seq_;
  std::optional<int> birth_sequence_;
};

}  // namespace signgate::sparkplug
