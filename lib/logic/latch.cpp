#include "logic/latch.hpp"

#include <cassert>

namespace signgate::logic {
namespace {

constexpr std::string_view latch_prefix = "latch/";

std::pair<std::string, std::string> latch_and_name_in(std::string_view key) {
  const Json parts = Json::parse(key.substr(latch_prefix.size()));
  return {dump(parts.at(0)), parts.at(1)};
}

std::string latch_key(const std::string& latch, const std::string& name) {
  return fmt::format("{}[{},{}]", latch_prefix, latch, dump(name));
}

}  // namespace

void Latch::set(const std::string& name, bool set, TimePoint now) {
  if (suspended_.contains(name)) resume(name, set, now);
  if (is_set(name) == set) return;
  const auto state = states_.try_emplace(name).first;
  owner_.timers_.erase({due_of(state->second), this, name});
  state->second.set = set;
  state->second.changed_at = now;
  follow(state, now);
}

void Latch::resume(const std::string& name, bool set, TimePoint now) {
  State state = suspended_.extract(name).mapped();
  owner_.save_state(*this, name);
  if (!state.on || now >= state.suspended_at + time_to_undo) return;
  // Nobody saw when its input ended, so its off-delay counts from the earliest moment.
  if (state.set && !set) state.changed_at = state.suspended_at;
  ++on_count_;
  follow(states_.emplace(name, State{state.set && set, true, state.changed_at}).first, now);
}

void Latch::forget_suspended() {
  for (const auto& entry : suspended_) owner_.save_state(*this, entry.first);
  suspended_.clear();
}

void Latch::force_on(const std::string& name, TimePoint now) {
  set(name, true, now);
  if (is_on(name)) return;
  const auto state = states_.find(name);
  owner_.timers_.erase({due_of(state->second), this, name});
  state->second.changed_at = now - delays_.on;
  follow(state, now);
}

TimePoint Latch::due_of(const State& state) const {
  return state.set == state.on ? never : state.changed_at + (state.set ? delays_.on : delays_.off);
}

void Latch::follow(States::iterator entry, TimePoint now) {
  auto& [name, state] = *entry;
  if (const TimePoint due = due_of(state); due <= now) {
    state.on = state.set;
    if (state.on) {
      ++on_count_;
    } else {
      assert(on_count_ > 0);
      --on_count_;
    }
  } else if (due != never) {
    owner_.timers_.emplace(due, this, name);
  }
  owner_.save_state(*this, name);
  if (!state.on && !state.set) states_.erase(entry);
}

bool Latch::is_set(const std::string& name) const {
  const States& states = suspended_.contains(name) ? suspended_ : states_;
  return value_at(states, name).set;
}

std::optional<Latch::Turn> Latch::next_turn() const {
  // The first to come on turns it on, and the last to go off turns it off.
  TimePoint at = is_any_on() ? long_ago : never;
  for (const auto& [name, state] : states_) {
    if (!is_any_on()) at = std::min(at, due_of(state));
    if (state.on) at = std::max(at, due_of(state));
  }
  return at == never ? std::nullopt : std::optional(Turn{!is_any_on(), at});
}

void Latches::release_all() {
  timers_.clear();
  for (auto& entry : latches_) entry.second.turned_ = nullptr;
}

Latch& Latches::claim(const StoredId& id, TimePoint now, config::Delays delays,
                      Latch::Turned turned) {
  if (latches_.contains(id.former) && !latches_.contains(id.json)) {
    auto renamed = latches_.extract(id.former);
    save_all_of(renamed.mapped());
    renamed.key() = id.json;
    renamed.mapped().key_ = id.json;
    save_all_of(renamed.mapped());
    latches_.insert(std::move(renamed));
  }
  Latch& latch = latches_.try_emplace(id.json, *this, id.json).first->second;
  for (const auto& [name, state] : Latch::States(latch.suspended_)) {
    if (now >= state.suspended_at + time_to_undo) latch.resume(name, false, now);
  }
  latch.delays_ = delays;
  latch.turned_ = std::move(turned);
  for (auto& [name, state] : latch.states_) {
    state.changed_at = std::min(state.changed_at, now);
    if (const TimePoint due = latch.due_of(state); due != never) timers_.emplace(due, &latch, name);
  }
  return latch;
}

std::map<std::string, std::string> Latches::take_unclaimed(const TimeConverter& times) {
  std::map<std::string, std::string> documents;
  for (auto& [key, latch] : latches_) {
    if (latch.turned_) continue;
    save_all_of(latch);
    for (auto& entry : latch.states_) entry.second.suspended_at = times.now();
    latch.suspended_.merge(latch.states_);
    for (const auto& [name, state] : latch.suspended_)
      documents[latch_key(key, name)] = document_of(state, times);
  }
  std::erase_if(latches_, [](const auto& entry) { return !entry.second.turned_; });
  return documents;
}

void Latches::advance(TimePoint now) {
  while (due() <= now) {
    const auto [at, latch, name] = std::move(timers_.extract(timers_.begin()).value());
    latch->follow(latch->states_.find(name), now);
    latch->turned_(name, latch->is_on(name), now);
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
  save(latch_key(latch.key_, name));
}

void Latches::save_all_of(const Latch& latch) {
  for (const Latch::States* states : {&latch.states_, &latch.suspended_}) {
    for (const auto& entry : *states) save_state(latch, entry.first);
  }
}

std::string Latches::document_of(const Latch::State& state, const TimeConverter& times) {
  Json document{{"set", state.set}, {"on", state.on}, {"at", times.stamp(state.changed_at)}};
  if (state.suspended_at != never) document["suspended_at"] = times.stamp(state.suspended_at);
  return dump(document);
}

std::optional<std::string> Latches::document_of(std::string_view key,
                                                const TimeConverter& times) const {
  const auto [id, name] = latch_and_name_in(key);
  const auto latch = latches_.find(id);
  if (latch == latches_.end()) return std::nullopt;
  for (const Latch::States* states : {&latch->second.states_, &latch->second.suspended_}) {
    if (states->contains(name)) return document_of(states->at(name), times);
  }
  return std::nullopt;
}

bool Latches::restore(std::string_view key, const std::string& document,
                      const TimeConverter& times) {
  if (!key.starts_with(latch_prefix)) return false;
  const auto [id, name] = latch_and_name_in(key);
  const Json json = Json::parse(document);
  const bool on = json.at("on");
  // Nobody knows that the test stayed true while the gateway was down, so an on-delay starts again.
  Latch::State state{json.at("set"), on, on ? times.past_time_of(json.at("at")) : never};
  if (json.contains("suspended_at")) state.suspended_at = times.past_time_of(json["suspended_at"]);
  Latch& latch = latches_.try_emplace(id, *this, id).first->second;
  if (latch.states_.contains(name)) return true;
  const bool is_suspended = state.suspended_at != never;
  (is_suspended ? latch.suspended_ : latch.states_).emplace(name, state);
  if (on && !is_suspended) ++latch.on_count_;
  return true;
}

}  // namespace signgate::logic
