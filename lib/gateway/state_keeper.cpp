#include "gateway/state_keeper.hpp"

#include "device/snapshot.hpp"

namespace signgate::gateway {
namespace {

constexpr std::string_view device_key = "device/";

std::string key_of(const device::Device& device) { return std::string(device_key) + device.name(); }

}  // namespace

StateKeeper::StateKeeper(store::Storage& storage, Log& log) : storage_(storage), log_(log) {
  for (auto& [key, document] : storage.take_documents())
    (key.starts_with(device_key) ? unclaimed_ : notes_)[key] = std::move(document);
}

void StateKeeper::restore(device::Device& device, TimePoint now) {
  const auto stored = unclaimed_.extract(key_of(device));
  if (!stored) return;
  const auto restored = device::restore(device, Json::parse(stored.mapped(), nullptr, false), now);
  if (!restored) device.report(restored.error());
}

void StateKeeper::retire(const device::Device& device, TimePoint now) {
  changes_[key_of(device)] = unclaimed_[key_of(device)] = dump(device::snapshot_of(device, now));
  unsaved_.erase(&device);
  tickets_.erase(&device);
  urgent_ = true;
}

void StateKeeper::drop_unclaimed() {
  for (const auto& stored : std::exchange(unclaimed_, {})) {
    changes_[stored.first] = std::nullopt;
    urgent_ = true;
  }
}

void StateKeeper::save(const device::Device& device, Haste haste) {
  Haste& pending = unsaved_[&device];
  pending = std::max(pending, haste);
  soon_ = soon_ || haste == Haste::soon;
  if (haste != Haste::now) return;
  urgent_ = true;
  tickets_[&device] = started_ + 1;
}

std::string StateKeeper::note(const std::string& key) const {
  return notes_.contains(key) ? notes_.at(key) : "";
}

void StateKeeper::set_note(const std::string& key, const std::string& text) {
  if (std::exchange(notes_[key], text) == text) return;
  changes_[key] = text;
  urgent_ = true;
}

StateKeeper::Ticket StateKeeper::ticket_of(const device::Device& device) const {
  const auto found = tickets_.find(&device);
  return found == tickets_.end() ? 0 : found->second;
}

bool StateKeeper::advance(TimePoint now) {
  bool ended = false;
  if (started_ > finished_) {
    const store::Storage::Progress progress = storage_.progress();
    if (progress.busy) return false;
    finished_ = started_;
    ended = true;
    if (!progress.notice.empty()) log_.warn("state", progress.notice);
    if (!progress.error.empty()) {
      if (error_ != progress.error)
        log_.error("state", "cannot be stored, so a restart would lose it: " + progress.error);
      changes_.merge(being_written_);
    } else if (!error_.empty()) {
      log_.info("state", "is being stored again");
    }
    being_written_.clear();
    error_ = progress.error;
  }
  if (next_batch_ == never && !is_idle()) next_batch_ = now + batch_interval;
  if (now >= due()) start_write(now);
  return ended;
}

TimePoint StateKeeper::due() const {
  if (started_ > finished_ || is_idle()) return never;
  return urgent_ ? long_ago : std::min(next_batch_, soon_ ? soon_limit_.allowed_at() : never);
}

void StateKeeper::start_write(TimePoint now) {
  const bool batch = now >= next_batch_ || finishing_;
  if (!urgent_ && soon_) soon_limit_.try_take(now);
  std::erase_if(unsaved_, [&](const auto& entry) {
    if (entry.second == Haste::batch && !batch) return false;
    changes_[key_of(*entry.first)] = dump(device::snapshot_of(*entry.first, now));
    return true;
  });
  if (batch) next_batch_ = never;
  urgent_ = soon_ = false;
  being_written_ = std::exchange(changes_, {});
  ++started_;
  storage_.write(being_written_);
}

}  // namespace signgate::gateway
