#include "families/alpha_industrial/download_evidence.hpp"

namespace signgate::alpha_industrial {

DownloadEvidence::DownloadEvidence(const Framing& framing, bool may_broadcast, bool expected)
    : configured_(framing), may_broadcast_(may_broadcast), expected_(expected) {
  start_afresh();
}

void DownloadEvidence::start_afresh() {
  framing_ = configured_;
  state_ = expected_ ? State::untried : State::unprovable;
  misses_ = 0;
  untried_.clear();
}

std::optional<Framing> DownloadEvidence::next_trial() const {
  return untried_.empty() ? std::nullopt : std::optional(untried_.front());
}

void DownloadEvidence::turned_up(const Framing& used) {
  framing_ = used;
  state_ = State::proven;
  misses_ = 0;
  untried_.clear();
}

bool DownloadEvidence::went_missing(const Framing& used, bool had_colon) {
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

Json DownloadEvidence::memory() const {
  if (state_ != State::proven) return nullptr;
  return {{"broadcast", framing_.address != configured_.address},
          {"lrc", framing_.lrc != configured_.lrc},
          {"no_colons", framing_.colons != configured_.colons}};
}

void DownloadEvidence::recall(const Json& memory) {
  if (memory.is_null() || (memory.at("broadcast") && !may_broadcast_)) return;
  turned_up({memory["broadcast"] ? Framing::Address::broadcast : configured_.address,
             configured_.lrc || memory.at("lrc"), configured_.colons && !memory.at("no_colons")});
}

}  // namespace signgate::alpha_industrial
