#include "state/stored_devices.hpp"

#include "device/snapshot.hpp"

namespace signgate::state {
namespace {

constexpr std::string_view device_prefix = "device/";
constexpr std::string_view notice_prefix = "notice/";
/// A sign that has left the plant file goes by this and its place, as it may come back.
constexpr char absent_mark = '@';
constexpr std::size_t most_absent = 100;

std::string device_key(const std::string& name) { return std::string(device_prefix) + name; }

std::string notice_key(const std::string& device, const std::string& id) {
  return fmt::format("{}{}/{}", notice_prefix, device, id);
}

std::string place_in(const Json& snapshot) {
  return snapshot.contains("place") ? text_of(snapshot["place"]) : "";
}

void unless_damaged(device::Device& device, const std::function<void()>& take_up) {
  try {
    take_up();
  } catch (const Json::exception& error) {
    device.report({ErrorCode::io_error, "its stored state is damaged: " + escaped(error.what())});
  }
}

/// A damaged one is reported and dropped, which is no refusal.
Result<> post(device::Device& device, const std::string& id, const std::string& record,
              const TimeConverter& converter) {
  Result<> posted;
  unless_damaged(device, [&] {
    posted = device.playlist().post(device::notice_in(id, Json::parse(record), converter));
  });
  return posted;
}

}  // namespace

bool StoredDevices::take_row(const std::string& key, const std::string& document) {
  if (key.starts_with(device_prefix)) {
    waiting_[key.substr(device_prefix.size())].snapshot = Json::parse(document, nullptr, false);
    return true;
  }
  const Words parts = split(key, '/');
  if (!key.starts_with(notice_prefix) || parts.size() != 3) return false;
  waiting_[parts[1]].notices[parts[2]] = document;
  return true;
}

void StoredDevices::hand_out(const std::vector<device::Device*>& added,
                             const TimeConverter& converter, Changes& changes) {
  const std::map<std::string, Rows> stored = std::exchange(waiting_, {});
  std::map<std::string, std::string> names_by_place;
  for (const auto& [name, rows] : stored) names_by_place[place_in(rows.snapshot)] = name;
  std::set<std::string> names;
  std::set<std::string> places;
  for (const device::Device* device : added) {
    names.insert(device->name());
    places.insert(device->place());
  }
  for (const auto& [name, rows] : stored) {
    if (names.contains(name)) continue;
    changes[device_key(name)] = std::nullopt;
    for (const auto& notice : rows.notices) changes[notice_key(name, notice.first)] = std::nullopt;
    if (!places.contains(place_in(rows.snapshot))) keep_as_absent(rows.snapshot, changes);
  }
  std::set<const Rows*> renamed;
  for (device::Device* device : added) {
    const Rows* named = stored.contains(device->name()) ? &stored.at(device->name()) : nullptr;
    const auto former = names_by_place.find(device->place());
    const Rows* placed = former != names_by_place.end() ? &stored.at(former->second) : nullptr;
    const bool was_renamed = named == nullptr && placed != nullptr &&
                             !names.contains(former->second) &&
                             !former->second.starts_with(absent_mark);
    const bool has_moved =
        placed == nullptr && named != nullptr && !places.contains(place_in(named->snapshot));
    if (was_renamed) renamed.insert(placed);
    const Rows* commands = was_renamed ? placed : named;
    const bool is_back = restore(*device, commands != nullptr ? *commands : Rows(),
                                 has_moved ? named : placed, converter, changes);
    if (named != nullptr) {
      for (const auto& notice : named->notices) stored_notices_[device][notice.first] = 0;
    }
    if (named != placed || is_back) gather(*device, converter, changes);
  }
  for (const auto& [name, rows] : stored) {
    if (!names.contains(name) && !renamed.contains(&rows) && !name.starts_with(absent_mark))
      set_aside(name, rows, changes);
  }
}

void StoredDevices::set_aside(const std::string& name, const Rows& rows, Changes& changes) {
  unclaimed_.keep(device_key(name), dump(rows.snapshot), changes);
  for (const auto& [id, record] : rows.notices)
    unclaimed_.keep(notice_key(name, id), record, changes);
}

void StoredDevices::set_aside(const device::Device& device, const device::Notice& notice,
                              const TimeConverter& converter, Changes& changes) {
  const std::string key = notice_key(device.name(), notice.id);
  unclaimed_.remove(key, changes);
  unclaimed_.keep(key, dump(device::record_of(notice, converter)), changes);
}

bool StoredDevices::offer_notices(device::Device& device, const TimeConverter& converter,
                                  Changes& changes) {
  const std::string prefix = notice_key(device.name(), "");
  bool has_taken_any = false;
  for (const auto& [key, record] : unclaimed_.starting_with(prefix)) {
    const std::string id = key.substr(prefix.size());
    const bool has_successor = device.playlist().notices().find(id) != nullptr;
    const Result<> posted = has_successor ? Result<>() : post(device, id, record, converter);
    if (!posted) continue;
    unclaimed_.remove(key, changes);
    has_taken_any = true;
  }
  return has_taken_any;
}

void StoredDevices::keep_as_absent(const Json& snapshot, Changes& changes) {
  const std::string place = place_in(snapshot);
  if (place.empty() || waiting_.size() >= most_absent) return;
  waiting_[absent_mark + place].snapshot = snapshot;
  changes[device_key(absent_mark + place)] = dump(snapshot);
}

bool StoredDevices::restore(device::Device& device, Rows commands, const Rows* memory,
                            const TimeConverter& converter, Changes& changes) {
  const std::string key = device_key(device.name());
  const auto kept = unclaimed_.starting_with(key);
  if (commands.snapshot.is_null() && kept.contains(key))
    commands.snapshot = Json::parse(kept.at(key));
  unclaimed_.remove(key, changes);
  if (memory != nullptr)
    unless_damaged(device,
                   [&] { device::restore_memory(device, memory->snapshot, converter.now()); });
  for (const auto& [id, record] : commands.notices) {
    const Result<> posted = post(device, id, record, converter);
    if (posted) continue;
    // As when the edit has removed a variable that it shows.
    device.report({posted.error().code, "the stored text is dropped: " + posted.error().message});
    unclaimed_.keep(notice_key(device.name(), id), record, changes);
  }
  if (!commands.snapshot.is_null())
    unless_damaged(device, [&] { device::restore_commands(device, commands.snapshot); });
  return kept.contains(key);
}

void StoredDevices::gather(const device::Device& device, const TimeConverter& converter,
                           Changes& changes) {
  changes[device_key(device.name())] = dump(device::snapshot_of(device));
  const device::NoticeBoard& board = device.playlist().notices();
  std::map<std::string, std::uint64_t>& stored = stored_notices_[&device];
  for (auto next = stored.begin(); next != stored.end();) {
    const auto notice = next++;
    if (board.entries().contains(notice->first) || board.lapsed().contains(notice->first)) continue;
    changes[notice_key(device.name(), notice->first)] = std::nullopt;
    stored.erase(notice);
  }
  for (const auto* entries : {&board.entries(), &board.lapsed()}) {
    for (const auto& [id, entry] : *entries) {
      if (stored[id] == entry.revision) continue;
      stored[id] = entry.revision;
      changes[notice_key(device.name(), id)] = dump(device::record_of(entry.notice, converter));
    }
  }
}

void StoredDevices::retire(const device::Device& device, const TimeConverter& converter,
                           Changes& changes) {
  for (auto& notice : stored_notices_[&device]) notice.second = 0;
  Changes rows;
  gather(device, converter, rows);
  for (const auto& [key, document] : rows) {
    changes[key] = document;
    if (document) take_row(key, *document);
  }
  stored_notices_.erase(&device);
}

}  // namespace signgate::state
