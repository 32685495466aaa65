#include "sparkplug/payload_decoder.hpp"

#include "base/json.hpp"

namespace signgate::sparkplug {

PayloadDecoder::PayloadDecoder(const mqtt::Message& message, std::size_t limit)
    : limit_(limit),
      is_oversize_(message.oversize || message.payload.size() > limit),
      bytes_(is_oversize_ ? Bytes() : message.payload),
      reader_(bytes_) {}

Result<bool> PayloadDecoder::decode_some() {
  if (is_oversize_) return fail(too_large(limit_));
  if (is_open_) return true;
  if (inflater_) return unpack_some();
  const auto metric = reader_.next();
  if (!metric) return fail(metric.error());
  if (*metric) {
    if (!birth_sequence_) birth_sequence_ = birth_sequence_in(**metric);
    return false;
  }
  // Some nodes put the number on the wrapping, and some inside.
  if (reader_.seq()) seq_ = reader_.seq();
  if (const auto body = reader_.compressed_body()) {
    if (was_unpacked_) return fail(ErrorCode::bad_payload, "it is compressed twice");
    inflater_.emplace(*body, limit_);
    return false;
  }
  reader_ = Reader(bytes_);
  is_open_ = true;
  return true;
}

Result<bool> PayloadDecoder::unpack_some() {
  return inflater_->unpack_some().map([this](bool is_done) {
    if (!is_done) return false;
    bytes_ = inflater_->take();
    inflater_.reset();
    reader_ = Reader(bytes_);
    was_unpacked_ = true;
    return false;
  });
}

}  // namespace signgate::sparkplug
