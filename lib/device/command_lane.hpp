#pragma once

#include <deque>

#include "device/command.hpp"

namespace signgate::device {

/// Runs commands one after another, so that each gets evidence of its own, and gives every one of
/// them exactly one verdict.
class CommandLane {
 public:
  struct Hooks {
    std::function<void()> applied;  // a lasting command has changed the wanted state
    std::function<void(const Request&, const Verdict&)> finished;
  };

  static constexpr std::size_t capacity = 64;
  static constexpr Duration lifetime = 30s;

  CommandLane(Driver& driver, Hooks hooks) : driver_(driver), hooks_(std::move(hooks)) {}

  /// `request` holds arguments that passed the command's parameters.
  void submit(const Command& command, Request request, TimePoint now);

  /// Applies lasting commands that have reached the front, and ends those that waited too long.
  void advance(TimePoint now);
  TimePoint due() const;

  bool awaits_sign() const { return job_ && lasting(); }

  /// The sign has the right messages.
  void settled(TimePoint now);
  /// The sign will not take them.
  void refused(const Error& error, TimePoint now);

  /// The next frame of the one-shot command at the front.
  std::optional<Step> next_step(TimePoint now);
  void step_done(bool answered, const Result<Json>& result, TimePoint now);

  /// Ends all commands: the lasting ones take effect and are deferred, and the rest get the error.
  void flush(const Error& why, TimePoint now);

 private:
  struct Waiting {
    const Command* command;
    Request request;
    TimePoint expires;
  };

  bool lasting() const { return waiting_.front().command->kind == Command::Kind::lasting; }
  bool start(TimePoint now);
  void finish(const Verdict& verdict);
  void defer(std::string_view reason);

  Driver& driver_;
  Hooks hooks_;
  std::deque<Waiting> waiting_;
  std::optional<Job> job_;  // of the front command, once it has started
};

}  // namespace signgate::device
