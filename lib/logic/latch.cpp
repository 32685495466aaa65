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
  const auto contact = contacts_.try_emplace(name).first;
  owner_.timers_.erase({due_of(contact->second), this, name});
  contact->second.set = set;
  contact->second.changed_at = now;
  return follow(contact, now);
}

void Latch::force_on(const std::string& name, TimePoint now) {
  if (set(name, true, now)) return;
  const auto contact = contacts_.find(name);
  owner_.timers_.erase({due_of(contact->second), this, name});
  contact->second.changed_at = now - delays_.on;
  follow(contact, now);
}

TimePoint Latch::due_of(const Contact& contact) const {
  return contact.set == contact.on ? never
                                   : contact.changed_at + (contact.set ? delays_.on : delays_.off);
}

bool Latch::follow(Contacts::iterator contact, TimePoint now) {
  auto& [name, state] = *contact;
  if (const TimePoint due = due_of(state); due <= now) {
    state.on = state.set;
    state.on ? ++on_count_ : --on_count_;
  } else if (due != never) {
    owner_.timers_.emplace(due, this, name);
  }
  owner_.save_contact(*this, name);
  const bool on = state.on;
  if (!on && !state.set) contacts_.erase(contact);
  return on;
}

bool Latch::is_set(const std::string& name) const {
  const auto contact = contacts_.find(name);
  return contact != contacts_.end() && contact->second.set;
}

bool Latch::is_on(const std::string& name) const {
  const auto contact = contacts_.find(name);
  return contact != contacts_.end() && contact->second.on;
}

Words Latch::names() const {
  Words names;
  for (const auto& contact : contacts_) names.push_back(contact.first);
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
  for (auto& [name, contact] : latch.contacts_) {
    contact.changed_at = std::min(contact.changed_at, now);
    if (const TimePoint due = latch.due_of(contact); due != never)
      timers_.emplace(due, &latch, name);
  }
  return latch;
}

void Latches::drop_unclaimed() {
  std::erase_if(latches_, [&](const auto& entry) {
    const Latch& latch = entry.second;
    if (latch.turned_) return false;
    for (const auto& contact : latch.contacts_) save_contact(latch, contact.first);
    return true;
  });
}

void Latches::advance(TimePoint now) {
  while (due() <= now) {
    const auto [at, latch, name] = std::move(timers_.extract(timers_.begin()).value());
    latch->turned_(name, latch->follow(latch->contacts_.find(name), now), now);
  }
}

void Latches::save_contact(const Latch& latch, const std::string& name) {
  save(std::string(latch_prefix) + dump(Json::array({latch.key_, name})));
}

std::optional<std::string> Latches::document_of(std::string_view key,
                                                const Calendar& calendar) const {
  const auto [latch_key, name] = latch_and_name_in(key);
  const auto latch = latches_.find(latch_key);
  if (latch == latches_.end() || !latch->second.contacts_.contains(name)) return std::nullopt;
  const Latch::Contact& contact = latch->second.contacts_.at(name);
  return dump(
      {{"set", contact.set}, {"on", contact.on}, {"at", calendar.stamp(contact.changed_at)}});
}

bool Latches::restore(std::string_view key, const std::string& document, const Calendar& calendar) {
  if (!key.starts_with(latch_prefix)) return false;
  const auto [latch_key, name] = latch_and_name_in(key);
  const Json json = Json::parse(document);
  const bool on = json.at("on");
  // Nobody knows that the test stayed true while the gateway was down, so an on-delay starts again.
  const Latch::Contact contact{json.at("set"), on,
                               on ? calendar.past_time_of(json.at("at")) : never};
  Latch& latch = latches_.try_emplace(latch_key, *this, latch_key).first->second;
  if (latch.contacts_.emplace(name, contact).second && on) ++latch.on_count_;
  return true;
}

}  // namespace signgate::logic
