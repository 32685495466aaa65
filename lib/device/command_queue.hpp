#pragma once

#include <deque>

#include "device/command.hpp"

namespace signgate::device {

/// Runs one-shot commands one after another, and gives each its one verdict. A lasting command
/// comes here only to stay behind one that writes the sign's memory, as it may call that up.
class CommandQueue {
 public:
  struct Entry {
    const Command* command;
    Request request;
    std::uint64_t number;  // its place among all commands to the device
    TimePoint expires = never;
  };

  struct Hooks {
    std::function<Result<Job>(const Entry&, TimePoint)> start;  // a one-shot
    std::function<void(Entry, TimePoint)> apply;                // a lasting one
    Finished finished;
  };

  static constexpr std::size_t capacity = 64;
  static constexpr Duration lifetime = 30s;

  explicit CommandQueue(Hooks hooks) : hooks_(std::move(hooks)) {}

  bool holds_up_lasting() const;
  bool holds(const Json& id) const;
  void push(Entry entry, TimePoint now);

  /// Lets lasting commands go on, and ends the one-shots that have waited too long.
  void advance(TimePoint now);
  TimePoint due() const { return waiting_.empty() || job_ ? never : waiting_.front().expires; }

  /// The next frame of the command at the front. It begins only if `may_start` its number.
  std::optional<Step> next_step(const std::function<bool(std::uint64_t)>& may_start, TimePoint now);
  void step_done(bool answered, const Result<>& result, TimePoint now);

  /// The one-shots fail with this, and the lasting commands take effect.
  void flush(const Error& why, TimePoint now);

 private:
  Entry take_front();
  void finish(const Verdict& verdict) { hooks_.finished(take_front().request, verdict); }
  bool lasting_is_next() const { return waiting_.front().command->kind == Command::Kind::lasting; }

  Hooks hooks_;
  std::deque<Entry> waiting_;
  std::optional<Job> job_;  // of the front command, once it has started
};

}  // namespace signgate::device
