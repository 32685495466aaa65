#pragma once

#include <list>

#include "device/command.hpp"

namespace signgate::device {

/// Lasting commands that have taken effect, and wait for the sign to give each its one verdict.
class PendingVerdicts {
 public:
  static constexpr std::size_t capacity = 1024;
  static constexpr Duration patience = 30s;

  explicit PendingVerdicts(Finished finished) : finished_(std::move(finished)) {}

  /// `number` is its place among all commands to the device. Without `needs_evidence`, what the
  /// sign has acknowledged already will do.
  void add(Request request, Job job, std::uint64_t number, bool needs_evidence, TimePoint now);
  /// Ends the ones that it overrules. A repeat, by its digest, is not among them.
  void replace_by(const Job& job, std::optional<std::size_t> digest = std::nullopt);

  bool need_evidence() const;
  bool any_before(std::uint64_t number) const;

  /// The sign has its lineup.
  void judge(const Driver& driver, const Playlist& playlist);
  /// The sign will not take it.
  void fail_all(const Error& error);
  void defer_all(std::string_view reason);

  /// Defers those that have waited too long.
  void advance(TimePoint now);
  TimePoint due() const { return waiting_.empty() ? never : waiting_.front().until; }

 private:
  struct Waiting {
    Request request;
    Job job;
    std::uint64_t number;
    std::size_t digest;  // of the command and its arguments
    bool needs_evidence;
    TimePoint until;
  };

  void finish_if(const std::function<std::optional<Verdict>(const Waiting&)>& verdict_of);

  Finished finished_;
  std::list<Waiting> waiting_;
};

}  // namespace signgate::device
