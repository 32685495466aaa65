#pragma once

#include <boost/core/noncopyable.hpp>

#include "device/command_queue.hpp"
#include "device/pending_verdicts.hpp"

namespace signgate::device {

/// Takes one device's commands. A lasting one is a write to the playlist or to the driver's command
/// state, applied at once and in order; only its verdict waits for the sign. One-shots queue.
class CommandDispatcher : boost::noncopyable {
 public:
  struct Applied {
    bool changed;         // there is something to store
    bool needs_evidence;  // what the sign has acknowledged so far does not vouch for it
  };

  struct Hooks {
    std::function<void(TimePoint)> update_lineup;
    std::function<void(Applied)> applied;
    Finished finished;
  };

  CommandDispatcher(const Commands& commands, Driver& driver, Playlist& playlist, Hooks hooks);

  void submit(Request request, TimePoint now);

  /// For a repeated request: whether a command since the first may have undone it, so that it must
  /// run again.
  bool was_overruled(const Request& repeat) const;

  /// Whether a verdict hangs on fresh evidence from the sign.
  bool awaits_evidence() const { return verdicts_.need_evidence(); }
  /// The sign has its lineup.
  void settled() { verdicts_.judge(driver_, playlist_); }
  /// The sign will not take it.
  void refused(const Error& error) { verdicts_.fail_all(error); }

  /// The next frame of a one-shot. It starts only when the lasting commands before it have their
  /// verdicts.
  std::optional<Step> next_step(TimePoint now);
  void step_done(bool answered, const Result<>& result, TimePoint now) {
    queue_.step_done(answered, result, now);
  }

  /// Ends all commands: the lasting ones are deferred, and the rest get the error.
  void flush(const Error& why, TimePoint now);

  void advance(TimePoint now);
  TimePoint due() const { return std::min(queue_.due(), verdicts_.due()); }

 private:
  /// A lasting command with an `id` that nothing has undone.
  struct InForce {
    Json id;
    Words sets;
    bool is_apart;
  };

  Result<const Command*> admit(Request& request) const;
  void apply(CommandQueue::Entry entry, TimePoint now);
  void note_in_force(const CommandQueue::Entry& entry, const Job& job);

  const Commands& commands_;
  Driver& driver_;
  Playlist& playlist_;
  Hooks hooks_;
  CommandQueue queue_;
  PendingVerdicts verdicts_;
  std::vector<InForce> in_force_;
  std::uint64_t count_ = 0;
};

}  // namespace signgate::device
