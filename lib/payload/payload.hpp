#pragma once

#include <memory>

#include "config/device.hpp"
#include "device/command.hpp"
#include "logic/reading.hpp"
#include "mqtt/message.hpp"

namespace signgate::payload {

class PayloadDocument;

/// A message's payload, as a bare value, a document for paths, or a command's arguments. Each form
/// is parsed only when it is asked for, and once however many variables take a value from it.
class Payload {
 public:
  /// The message must outlive it.
  explicit Payload(const mqtt::Message& message, WallTime now = {});
  ~Payload();

  /// The names of the items of the list that the path picks from. Null if there is no such list.
  const std::vector<std::string_view>* items_for(const PayloadPath& path);

  struct Value {
    logic::Reading reading;
    std::optional<WallTime> stamp;  // by the source's own clock
    std::string hint;               // it is bad by a quality that may be meant otherwise
    std::string stamp_fault;        // why it lacks the stamp that it is declared to have
  };
  /// The value for this source. Nothing if a batch leaves its tag out. The error is bad_argument if
  /// the payload is good, but lacks a key of the path.
  /// With `takes_lists`, a list of words or truths is one value too.
  Result<std::optional<Value>> read(const config::Source& source, bool takes_lists = false);

  struct Told {
    std::string id;  // of an event's alarm
    Value value;
  };
  /// For a source of `events`, one for each event; for a `list`, one for all of it. If any part
  /// cannot be read, there is only the error.
  Result<std::vector<Told>> read_alarms(const config::Source& source);
  /// One value for all the items of its list. Nothing if the payload is about something else. Its
  /// `hint` says if some are left out.
  Result<std::optional<Value>> read_items(const config::Source& source);

  /// The whole of it, as one value.
  Result<logic::Reading> read_bare();

  /// A command's arguments and `id`. Whatever else is wrong, an `id` that can be read is filled in.
  Result<> read_command(device::Request& request);

 private:
  const Result<Json>& json();
  Result<PayloadDocument*> document();
  Result<std::optional<Value>> read_whole(const config::Decoding& decoding, bool takes_lists);
  Result<std::optional<Value>> read_path(const config::Source& source, bool takes_lists);
  void find_stamp(const config::Decoding& decoding, Value& value);
  std::string_view utf8();

  const mqtt::Message& message_;
  WallTime now_;
  std::optional<std::string> text_;
  std::size_t size_;                  // as it was published
  std::optional<Result<Json>> json_;  // for a command or a bare value
  std::optional<Result<std::unique_ptr<PayloadDocument>>> document_;  // for paths
};

}  // namespace signgate::payload
