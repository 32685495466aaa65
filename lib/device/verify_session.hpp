#pragma once

#include "base/json.hpp"
#include "bus/scheduler.hpp"
#include "config/plant.hpp"
#include "text/markup.hpp"

namespace signgate::device {

/// For the person in front of the device, who says yes or no.
struct Question {
  enum class Kind { consent, look, watch, blinked, cycle_power, close_contact };

  Kind kind = Kind::look;
  std::string words;
  text::Markup expected;  // of a look: all that the sign should show
};

/// What `signgate verify` gives a family: a real device on a wire, perhaps a person in front of it,
/// and a place for the findings. Unlike the gateway, it waits for each frame and each answer.
class VerifySession final : private bus::Station {
 public:
  struct Port {
    std::function<TimePoint()> now;
    std::function<void(ByteView)> write;
    /// Waits until bytes have come, or until then.
    std::function<Bytes(TimePoint until)> read;
  };

  struct Person {
    std::function<void(const std::string& line)> tell;
    /// Nothing if nobody answers.
    std::function<std::optional<bool>(const Question&)> ask;
  };

  struct Findings {
    Json device_keys = Json::object();
    Json bus_keys = Json::object();
    Words unsettled;
    Words transcript;
  };

  VerifySession(const config::Bus& bus, Port port, Person person);

  /// The reply, which is empty for a frame that gets none. Nothing if it did not come.
  std::optional<Bytes> exchange(bus::Transaction transaction);
  void wait(Duration duration);
  /// Silence after each frame from now on.
  void leave_gap(Duration gap);

  /// Says what will be touched. False if the person would rather not.
  bool announce(const std::string& plan);
  void tell(const std::string& line) const { person_.tell(line); }
  /// Whether the sign shows this markup and nothing else. `detail` says what to look out for.
  std::optional<bool> sees(std::string_view markup, std::string_view detail = "");
  /// Whether the person has done it.
  bool asks_to(Question::Kind kind, const std::string& words);
  bool has_person() const { return has_person_; }

  void need(const std::string& key, Json value, const std::string& because);
  void leave_unsettled(std::string what) { findings_.unsettled.push_back(std::move(what)); }
  Findings finish();

 private:
  const std::string& name() const override { return name_; }
  std::optional<bus::Transaction> next(bus::Urgency urgency, TimePoint now) override;
  void finished(const bus::Outcome& outcome, TimePoint now) override;
  bool has_alarm() const override { return true; }

  std::optional<bool> ask(const Question& question);
  void record(const std::string& line);
  void observe(const bus::FrameEvent& event);

  std::string name_ = "device";
  WireFormat wire_;
  Duration usual_timeout_;
  Port port_;
  Person person_;
  bool has_person_;
  Log log_;
  bus::Scheduler scheduler_;
  TimePoint began_;
  std::optional<bus::Transaction> waiting_;
  std::optional<bus::Outcome> outcome_;
  Duration gap_{};
  TimePoint request_ends_;
  Duration slowest_reply_{};
  Findings findings_;
};

inline tl::unexpected<Error> no_answer() {
  return fail(ErrorCode::timeout,
              "the device does not answer; check the wiring, the address and the line settings, or "
              "try 'signgate scan'");
}

inline tl::unexpected<Error> called_off() { return fail(ErrorCode::stopped, "nothing was sent"); }

}  // namespace signgate::device
