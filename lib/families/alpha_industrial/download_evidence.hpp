#pragma once

#include <list>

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
  DownloadEvidence(const Framing& framing, bool may_broadcast, bool expected)
      : configured_(framing), may_broadcast_(may_broadcast), expected_(expected) {
    start_afresh();
  }

  /// The one that is known to work, or else the plant file's.
  const Framing& framing() const { return framing_; }
  bool is_provable() const { return state_ != State::unprovable; }
  /// Nothing is left to try, and only a person can tell whether the words arrive.
  bool is_unverifiable() const { return expected_ && !is_provable() && untried_.empty(); }

  /// Another framing that is worth one download.
  std::optional<Framing> next_trial() const {
    return untried_.empty() ? std::nullopt : std::optional(untried_.front());
  }

  void turned_up(const Framing& used) {
    framing_ = used;
    state_ = State::proven;
    misses_ = 0;
    untried_.clear();
  }

  /// Whether to send it again, before the slot is queued without proof.
  bool went_missing(const Framing& used, bool had_colon) {
    const bool was_on_trial = std::erase(untried_, used) > 0;
    if (was_on_trial) return true;
    if (!is_provable()) return false;
    ++misses_;
    const auto try_out = [&](Framing other) {
      if (other != framing_) untried_.push_back(other);
      if (had_colon && other.colons) untried_.push_back({other.address, other.lrc, false});
    };
    if (state_ == State::proven) {
      // So far it has taken them, so this is noise, unless it is the colon.
      if (misses_ == 3) try_out(framing_);
      if (misses_ < 8) return true;
    } else if (misses_ < 2) {
      return true;
    }
    state_ = State::unprovable;
    try_out(framing_);
    for (const bool to_all : {false, true}) {
      if (to_all && !may_broadcast_) break;
      const Framing::Address address = to_all ? Framing::Address::broadcast : framing_.address;
      if (address != framing_.address) try_out({address, framing_.lrc, framing_.colons});
      if (!framing_.lrc) try_out({address, true, framing_.colons});
    }
    return false;
  }

  void start_afresh() {
    framing_ = configured_;
    state_ = expected_ ? State::untried : State::unprovable;
    misses_ = 0;
    untried_.clear();
  }

  Json memory() const {
    if (state_ != State::proven) return nullptr;
    return {{"broadcast", framing_.address != configured_.address},
            {"lrc", framing_.lrc != configured_.lrc},
            {"no_colons", framing_.colons != configured_.colons}};
  }

  void recall(const Json& memory) {
    if (memory.is_null() || (memory.at("broadcast") && !may_broadcast_)) return;
    turned_up({memory["broadcast"] ? Framing::Address::broadcast : configured_.address,
               configured_.lrc || memory.at("lrc"), configured_.colons && !memory.at("no_colons")});
  }

 private:
  enum class State { untried, proven, unprovable };

  Framing configured_;
  Framing framing_;
  bool may_broadcast_;
  bool expected_;
  State state_ = State::untried;
  int misses_ = 0;
  std::list<Framing> untried_;
};

}  // namespace signgate::alpha_industrial
