#pragma once

#include <boost/core/noncopyable.hpp>

#include "base/json.hpp"
#include "base/log.hpp"
#include "mqtt/message.hpp"
#include "sparkplug/inflater.hpp"
#include "sparkplug/payload.hpp"

namespace signgate::sparkplug {

/// One message that has arrived, read in steps that are all short. It is unpacked and checked to
/// its end before its first metric is handed out, so a bad one changes nothing.
class PayloadDecoder : boost::noncopyable {
 public:
  /// The limit holds before unpacking and after.
  PayloadDecoder(const mqtt::Message& message, std::size_t limit)
      : limit_(limit),
        is_oversize_(message.oversize || message.payload.size() > limit),
        bytes_(is_oversize_ ? Bytes() : message.payload),
        reader_(bytes_) {}

  /// True once it is open.
  Result<bool> decode_some() {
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
      if (was_unpacked_) return bad_payload("it is compressed twice");
      inflater_.emplace(*body, limit_);
      return false;
    }
    reader_ = Reader(bytes_);
    is_open_ = true;
    return true;
  }

  std::size_t size() const { return bytes_.size(); }

  // Of one that is open.
  std::optional<std::uint64_t> seq() const { return seq_; }
  std::optional<int> birth_sequence() const { return birth_sequence_; }
  /// Nothing at the end.
  std::optional<Metric> next() { return reader_.next().value(); }

 private:
  Result<bool> unpack_some() {
    return inflater_->unpack_some().map([this](bool is_done) {
      if (!is_done) return false;
      bytes_ = inflater_->take();
      inflater_.reset();
      reader_ = Reader(bytes_);
      was_unpacked_ = true;
      return false;
    });
  }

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

/// Counts and logs the messages that cannot be read.
class MalformedCounter {
 public:
  explicit MalformedCounter(Log& log) : log_(log) {}

  /// Returns the error with its topic.
  Error record(std::string_view topic, const Error& cause) {
    Error error = cause.from(escaped(topic));
    log_.warn("sparkplug", fmt::format("ignored {} ({} so far)", error.message, ++count_));
    return error;
  }

  std::uint64_t count() const { return count_; }

 private:
  Log& log_;
  std::uint64_t count_ = 0;
};

}  // namespace signgate::sparkplug
