#include "families/alpha_industrial/delivery.hpp"

namespace signgate::alpha_industrial {

Delivery::Delivery(const Envelope& envelope, bool may_broadcast, bool expected)
    : configured_(envelope), may_broadcast_(may_broadcast), expected_(expected) {
  start_afresh();
}

void Delivery::start_afresh() {
  envelope_ = configured_;
  state_ = expected_ ? State::untried : State::unprovable;
  misses_ = 0;
  untried_.clear();
}

std::optional<Envelope> Delivery::next_trial() const {
  return untried_.empty() ? std::nullopt : std::optional(untried_.front());
}

void Delivery::turned_up(const Envelope& used) {
  envelope_ = used;
  state_ = State::proven;
  misses_ = 0;
  untried_.clear();
}

bool Delivery::went_missing(const Envelope& used, bool had_colon) {
  if (std::erase(untried_, used) > 0) return true;
  if (!is_provable()) return false;
  ++misses_;
  const auto try_out = [&](Envelope other) {
    if (other != envelope_) untried_.push_back(other);
    if (had_colon && std::exchange(other.colons, false)) untried_.push_back(other);
  };
  if (state_ == State::proven) {
    // So far it has taken them, so this is noise, unless it is the colon.
    if (misses_ == 3) try_out(envelope_);
    if (misses_ < 8) return true;
  } else if (misses_ < 2) {
    return true;
  }
  state_ = State::unprovable;
  try_out(envelope_);
  for (const bool to_all : {false, true}) {
    if (to_all && !may_broadcast_) break;
    const Envelope::Address address = to_all ? Envelope::Address::broadcast : envelope_.address;
    if (address != envelope_.address) try_out({address, envelope_.lrc, envelope_.colons});
    if (!envelope_.lrc) try_out({address, true, envelope_.colons});
  }
  return false;
}

Json Delivery::memory() const {
  if (state_ != State::proven) return nullptr;
  return {{"broadcast", envelope_.address != configured_.address},
          {"lrc", envelope_.lrc != configured_.lrc},
          {"no_colons", envelope_.colons != configured_.colons}};
}

void Delivery::recall(const Json& memory) {
  if (memory.is_null() || (memory.at("broadcast") && !may_broadcast_)) return;
  turned_up({memory["broadcast"] ? Envelope::Address::broadcast : configured_.address,
             configured_.lrc || memory.at("lrc"), configured_.colons && !memory.at("no_colons")});
}

}  // namespace signgate::alpha_industrial
