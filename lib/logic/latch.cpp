#include "logic/latch.hpp"

namespace signgate::logic {
namespace {

constexpr std::string_view latch_prefix = "latch/";

std::pair<std::string, std::string> latch_and_name_in(std::string_view key) {
  const Json parts = Json::parse(key.substr(latch_prefix.size()));
  return {parts.at(0), parts.at(1)};
}

}  // namespace

bool Latch::set(const std::string& name, bool set, TimePoint now) {
  if (is_set(name) == set) return is_on(name);
  const auto state = states_.try_emplace(name).first;
  owner_.timers_.erase({due_of(state->second), this, name});
  state->second.set = set;
  state->second.changed_at = now;
  return follow(state, now);
}

void Latch::force_on(const std::string& name, TimePoint now) {
  if (set(name, true, now)) return;
  const auto state = states_.find(name);
  owner_.timers_.erase({due_of(state->second), this, name});
  state->second.changed_at = now - delays_.on;
  follow(state, now);
}

TimePoint Latch::due_of(const State& state) const {
  return state.set == state.on ? never : state.changed_at + (state.set ? delays_.on : delays_.off);
}

bool Latch::follow(States::iterator entry, TimePoint now) {
  auto& [name, state] = *entry;
  if (const TimePoint due = due_of(state); due <= now) {
    state.on = state.set;
    if (state.on) {
      ++on_count_;
    } else {
      --on_count_;
    }
  } else if (due != never) {
    owner_.timers_.emplace(due, this, name);
  }
  owner_.save_state(*this, name);
  const bool on = state.on;
  if (!on && !state.set) states_.erase(entry);
  return on;
}

bool Latch::is_set(const std::string& name) const {
  const auto state = states_.find(name);
  return state != states_.end() && state->second.set;
}

bool Latch::is_on(const std::string& name) const {
  const auto state = states_.find(name);
  return state != states_.end() && state->second.on;
}

Words Latch::names() const {
  Words names;
  for (const auto& state : states_) names.push_back(state.first);
  return names;
}

void Latches::release_all() {
  timers_.clear();
  for (auto& entry : latches_) entry.second.turned_ = nullptr;
}

Latch& Latches::claim(const std::string& key, config::Delays delays, Latch::Turned turned,
                      TimePoint now) {
  Latch& latch = latches_.try_emplace(key, *this, key).first->second;
  latch.delays_ = delays;
  latch.turned_ = std::move(turned);
  for (auto& [name, state] : latch.states_) {
    state.changed_at = std::min(state.changed_at, now);
    if (const TimePoint due = latch.due_of(state); due != never) timers_.emplace(due, &latch, name);
  }
  return latch;
}

void Latches::drop_unclaimed() {
  std::erase_if(latches_, [&](const auto& entry) {
    const Latch& latch = entry.second;
    if (latch.turned_) return false;
    for (const auto& state : latch.states_) save_state(latch, state.first);
    return true;
  });
}

void Latches::advance(TimePoint now) {
  while (due() <= now) {
    const auto [at, latch, name] = std::move(timers_.extract(timers_.begin()).value());
    latch->turned_(name, latch->follow(latch->states_.find(name), now), now);
  }
}

void Latches::clock_was_set(const ClockSetting& setting) {
  timers_.clear();
  for (auto& [key, latch] : latches_) {
    for (auto& [name, state] : latch.states_) {
      state.changed_at = setting.corrected(state.changed_at);
      if (const TimePoint due = latch.due_of(state); due != never)
        timers_.emplace(due, &latch, name);
      save_state(latch, name);
    }
  }
}

void Latches::save_state(const Latch& latch, const std::string& name) {
  save(std::string(latch_prefix) + dump(Json::array({latch.key_, name})));
}

std::optional<std::string> Latches::document_of(std::string_view key,
                                                const TimeConverter& times) const {
  const auto [latch_key, name] = latch_and_name_in(key);
  const auto latch = latches_.find(latch_key);
  if (latch == latches_.end() || !latch->second.states_.contains(name)) return std::nullopt;
  const Latch::State& state = latch->second.states_.at(name);
  return dump({{"set", state.set}, {"on", state.on}, {"at", times.stamp(state.changed_at)}});
}

bool Latches::restore(std::string_view key, const std::string& document,
                      const TimeConverter& times) {
  if (!key.starts_with(latch_prefix)) return false;
  const auto [latch_key, name] = latch_and_name_in(key);
  const Json json = Json::parse(document);
  const bool on = json.at("on");
  // Nobody knows that the test stayed true while the gateway was down, so an on-delay starts again.
  const Latch::State state{json.at("set"), on, on ? times.past_time_of(json.at("at")) : never};
  Latch& latch = latches_.try_emplace(latch_key, *this, latch_key).first->second;
  if (latch.states_.emplace(name, state).second && on) ++latch.on_count_;
  return true;
}

}  // namespace signgate::logic
