#include "logic/tallies.hpp"

#include <cassert>

#include "logic/computations.hpp"
#include "logic/tally_fields.hpp"

namespace signgate::logic {
namespace {

constexpr std::string_view tally_prefix = "tally/";

std::unique_ptr<Tally> new_tally(std::string_view name) {
  const std::string_view key = name.substr(name.rfind(' ') + 1);
  for (const ComputedKind* kind : computed_kinds) {
    if (kind->make_tally != nullptr && contains(kind->tally_keys, key)) return kind->make_tally();
  }
  return nullptr;
}

void carry(Tally& tally, Json& document, TallyFields::Way way) {
  TallyFields fields(document, way);
  fields.json("trigger", tally.mark.trigger);
  fields("mark", tally.mark.value);
  fields("known_until", tally.known_until);
  tally.fields(fields);
}

}  // namespace

Tally& Tallies::claim_any(const std::string& name) {
  claimed_.insert(name);
  std::unique_ptr<Tally>& tally = tallies_[name];
  if (!tally) tally = new_tally(name);
  assert(tally);
  return *tally;
}

std::map<std::string, std::string> Tallies::take_unclaimed(const TimeConverter& converter) {
  std::map<std::string, std::string> documents;
  for (const auto& [name, tally] : tallies_) {
    if (claimed_.contains(name)) continue;
    const std::string key = std::string(tally_prefix) + name;
    tally->note_unclaimed();
    documents[key] = *document_of(key, converter);
    save(key);
  }
  std::erase_if(tallies_, [&](const auto& entry) { return !claimed_.contains(entry.first); });
  return documents;
}

void Tallies::save_soon(const std::string& name) { save(std::string(tally_prefix) + name); }

void Tallies::save_in_batch(const std::string& name) {
  save_later(std::string(tally_prefix) + name);
}

void Tallies::save_rise(const std::string& name) {
  save_in_batch(name);
  has_rises_ = true;
}

void Tallies::note_known_until(WallTime wall) {
  for (auto& [name, tally] : tallies_) {
    if (!tally->known_until) continue;
    tally->known_until = std::max(*tally->known_until, wall);
    save_soon(name);
  }
}

void Tallies::clock_was_set(const ClockSetting& setting) {
  ++clock_settings_;
  for (auto& [name, tally] : tallies_) {
    const bool has_changed = tally->clock_was_set(setting);
    if (has_changed) save_soon(name);
  }
}

std::optional<std::string> Tallies::document_of(std::string_view key,
                                                const TimeConverter& /*converter*/) const {
  const auto found = tallies_.find(key.substr(tally_prefix.size()));
  if (found == tallies_.end()) return std::nullopt;
  Json document = Json::object();
  carry(*found->second, document, TallyFields::Way::writing);
  return dump(document);
}

bool Tallies::restore(std::string_view key, const std::string& document,
                      const TimeConverter& /*converter*/) {
  if (!key.starts_with(tally_prefix)) return false;
  const std::string_view name = key.substr(tally_prefix.size());
  std::unique_ptr<Tally> tally = new_tally(name);
  if (!tally) return false;
  Json fields = Json::parse(document).get<Json::object_t>();
  carry(*tally, fields, TallyFields::Way::reading);
  tallies_.emplace(name, std::move(tally));
  return true;
}

}  // namespace signgate::logic
