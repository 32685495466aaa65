#pragma once

#include <deque>

#include "base/json.hpp"
#include "families/alpha_industrial/model.hpp"

namespace signgate::alpha_industrial {

/// Whether downloads can be seen to reach the sign, and which framing they need for it.
///
/// A download has no checksum and gets no reply, but most signs put its slot into the queue. If it
/// does not turn up there, either the sign does not queue it or it was not taken.
class DownloadEvidence {
 public:
  /// `may_broadcast`: no other sign could take the words. `expected`: false if the plant file says
  /// that the sign does not queue downloads.
  DownloadEvidence(const Framing& framing, bool may_broadcast, bool expected);

  /// The one that is known to work, or else the plant file's.
  const Framing& framing() const { return framing_; }
  bool is_provable() const { return state_ != State::unprovable; }
  /// Nothing is left to try, and only a person can tell whether the words arrive.
  bool is_unverifiable() const { return expected_ && !is_provable() && untried_.empty(); }

  /// Another framing that is worth one download.
  std::optional<Framing> next_trial() const;

  void turned_up(const Framing& used);
  /// Whether to send it again, before the slot is queued without proof.
  bool went_missing(const Framing& used, bool had_colon);
  void start_afresh();

  Json memory() const;
  void recall(const Json& memory);

 private:
  enum class State { untried, proven, unprovable };

  Framing configured_;
  Framing framing_;
  bool may_broadcast_;
  bool expected_;
  State state_ = State::untried;
  int misses_ = 0;
  std::deque<Framing> untried_;
};

}  // namespace signgate::alpha_industrial
