#include "state/state_keeper.hpp"

namespace signgate::state {
namespace {

constexpr const char* clock_key = "clock";

}  // namespace

StateKeeper::StateKeeper(store::Storage& storage, Timekeeper& clock, logic::Memory& memory,
                         Log& log)
    : storage_(storage), memory_(memory), signals_(memory.signals), log_(log), clock_(clock) {
  store::Storage::Documents documents = storage.stored_documents();
  resume_clock(clock, documents);
  const TimeConverter at_start = clock.converter(clock.started());
  std::vector<logic::Signals::StoredSignal> stored;
  for (auto& [key, document] : documents) {
    if (!key.starts_with(logic::signal_key_prefix)) {
      const bool is_taken =
          restore_record(key, document, at_start) || devices_.take_row(key, document);
      if (!is_taken) notes_[key] = std::move(document);
    } else if (auto signal = logic::read_signal(key, document, at_start)) {
      stored.push_back(std::move(*signal));
    } else {
      drop_damaged(key, signal.error().message);
    }
  }
  signals_.restore(std::move(stored));
}

void StateKeeper::drop_damaged(const std::string& key, std::string_view why) {
  log_.warn("state", fmt::format("the stored state is damaged at {}: {}", quote(key), why));
  changes_[key] = std::nullopt;
}

void StateKeeper::resume_clock(Timekeeper& clock, const store::Storage::Documents& documents) {
  if (!documents.contains(clock_key)) return;
  try {
    const Json record = Json::parse(documents.at(clock_key));
    const auto time_at = [&](const char* key) {
      constexpr std::int64_t latest = 7'000'000'000'000;
      return from_unix_milliseconds(std::clamp<std::int64_t>(record.at(key), 0, latest));
    };
    clock.resume({time_at("written"), time_at("certain")});
    last_written_ = clock.converter(clock.started()).past_time_of(record["written"]);
  } catch (const Json::exception& error) {
    drop_damaged(clock_key, escaped(error.what()));
  }
}

bool StateKeeper::restore_record(const std::string& key, const std::string& document,
                                 const TimeConverter& converter) {
  const auto all = memory_.records();
  try {
    return unclaimed_.take_row(key, document) ||
           std::ranges::any_of(all, [&](logic::Records* records) {
             return records->restore(key, document, converter);
           });
  } catch (const Json::exception& error) {
    drop_damaged(key, escaped(error.what()));
    return true;
  }
}

void StateKeeper::retire(const device::Device& device) {
  // The write that is being gathered may hold a result's ticket.
  if (devices_to_gather_.contains(&device)) devices_.gather(device, converter(), gathered_);
  devices_to_gather_.erase(&device);
  devices_.retire(device, converter(), changes_);
  unsaved_.erase(&device);
  unhurried_.erase(&device);
  tickets_.erase(&device);
  urgent_ = true;
}

void StateKeeper::offer_unclaimed() {
  unclaimed_.remove_expired(changes_);
  for (const auto& [key, document] : unclaimed_.starting_with("")) {
    const bool is_record = restore_record(key, document, converter());
    if (is_record) offered_[key] = document;
  }
}

void StateKeeper::rebind(device::Device& device,
                         const std::vector<device::RefusedNotice>& refusals) {
  for (const device::RefusedNotice& refusal : refusals)
    devices_.set_aside(device, refusal.notice, converter(), changes_);
  const bool has_taken_any = devices_.offer_notices(device, converter(), changes_);
  if (has_taken_any || !refusals.empty()) save(device, SaveWhen::soon);
}

void StateKeeper::restore(const std::vector<device::Device*>& added) {
  for (logic::Records* records : memory_.records()) {
    for (const auto& [key, document] : records->take_unclaimed(converter())) {
      unclaimed_.keep(key, document, changes_);
      offered_.erase(key);
    }
  }
  // The rest have been claimed.
  for (const auto& [key, document] : offered_) {
    unclaimed_.remove(key, changes_);
    changes_[key] = document;
  }
  offered_.clear();
  devices_.hand_out(added, converter(), changes_);
  if (!changes_.empty()) urgent_ = true;
}

void StateKeeper::save(const device::Device& device, SaveWhen when) {
  (when == SaveWhen::later ? unhurried_ : unsaved_).insert(&device);
  if (when != SaveWhen::now) return;
  urgent_ = true;
  tickets_[&device] = started_ + 1;
}

StateKeeper::Ticket StateKeeper::save_records() {
  if (!has_unsaved_records(false)) return started_;
  urgent_ = true;
  return started_ + 1;
}

void StateKeeper::set_note(const std::string& key, const std::string& text) {
  if (note(key) == text) return;
  notes_[key] = text;
  changes_[key] = text;
  urgent_ = true;
}

bool StateKeeper::has_unsaved_records(bool all) const {
  const auto kinds = memory_.records();
  return std::ranges::any_of(
      kinds, [&](const logic::Records* records) { return records->has_unsaved(all); });
}

bool StateKeeper::is_wanted_soon() const {
  return !unsaved_.empty() || signals_.unsaved_count(false) > 0 || has_unsaved_records(false);
}

bool StateKeeper::is_idle() const {
  return phase_ == Phase::waiting && !has_unsaved_records(true) && unsaved_.empty() &&
         unhurried_.empty() && changes_.empty() && signals_.unsaved_count(true) == 0;
}

bool StateKeeper::advance(Slice slice) {
  const bool ended = phase_ == Phase::writing && end_write();
  const bool has_risen = memory_.tallies.take_rises();
  if (has_risen) note_rise(slice.now());
  if (next_batch_ == never && phase_ == Phase::waiting && !is_idle())
    next_batch_ = slice.now() + batch_interval;
  if (phase_ == Phase::waiting && slice.now() >= due()) begin_write(slice.now());
  if (phase_ == Phase::gathering) gather(slice);
  return ended;
}

void StateKeeper::note_rise(TimePoint now) {
  constexpr Duration standstill = 2s;
  rises_due_ =
      first_rises_.try_take(now) ? now : std::max(now + standstill, last_rises_.allowed_at());
}

TimePoint StateKeeper::due() const {
  if (phase_ == Phase::writing || is_idle()) return never;
  if (phase_ == Phase::gathering || urgent_ || (finishing_ && is_healthy())) return long_ago;
  return std::min({next_batch_, rises_due_, is_wanted_soon() ? soon_limit_.allowed_at() : never});
}

void StateKeeper::begin_write(TimePoint now) {
  // A few more rows cost a write next to nothing, so a small plant's values go with each.
  constexpr std::size_t riders = 256;
  const bool batch = now >= next_batch_ || finishing_ || signals_.unsaved_count(true) <= riders;
  if (now >= rises_due_ && now < first_rises_.allowed_at()) last_rises_.try_take(now);
  rises_due_ = never;
  if (!urgent_ && is_wanted_soon()) soon_limit_.try_take(now);
  if (batch) next_batch_ = never;
  urgent_ = false;
  gathered_ = std::exchange(changes_, {});
  const Timekeeper::Record times = clock_.record(now);
  gathered_[clock_key] = dump({{"written", unix_milliseconds(times.written)},
                               {"certain", unix_milliseconds(times.certain)}});
  devices_to_gather_ = std::exchange(unsaved_, {});
  if (batch) devices_to_gather_.merge(std::exchange(unhurried_, {}));
  for (logic::Records* records : memory_.records()) {
    for (const std::string& key : records->take_unsaved())
      records_to_gather_.emplace_back(records, key);
  }
  signals_to_gather_ = signals_.unsaved_count(batch) + riders;
  phase_ = Phase::gathering;
  ++started_;
}

void StateKeeper::gather(Slice& slice) {
  const TimeConverter converter = this->converter();
  const auto save_signal = [&](const logic::SourceId& id, const logic::Signal* signal) {
    gathered_[logic::key_of(id)] =
        signal != nullptr ? std::optional(logic::document_of(*signal, converter)) : std::nullopt;
  };
  do {
    if (!devices_to_gather_.empty()) {
      const device::Device& device =
          *devices_to_gather_.extract(devices_to_gather_.begin()).value();
      devices_.gather(device, converter, gathered_);
    } else if (!records_to_gather_.empty()) {
      const auto& [records, key] = records_to_gather_.back();
      gathered_[key] = records->document_of(key, converter);
      records_to_gather_.pop_back();
    } else if (signals_to_gather_ > 0 && signals_.unsaved_count(true) > 0) {
      --signals_to_gather_;
      signals_.save_next(save_signal);
    } else {
      phase_ = Phase::writing;
      return storage_.write(std::exchange(gathered_, {}));
    }
  } while (!slice.is_over());
}

bool StateKeeper::end_write() {
  const store::Storage::Progress progress = storage_.progress();
  if (progress.busy) return false;
  phase_ = Phase::waiting;
  finished_ = started_;
  if (!progress.notice.empty()) log_.warn("state", progress.notice);
  if (!progress.error.empty()) {
    if (error_ != progress.error)
      log_.error("state", "cannot be stored, so a restart would lose it: " + progress.error);
    changes_[clock_key] = "";  // so that there is another write, which makes up for this one
  } else if (!error_.empty()) {
    log_.info("state", "is being stored again");
  }
  error_ = progress.error;
  return true;
}

}  // namespace signgate::state
