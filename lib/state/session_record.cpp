#include "state/session_record.hpp"

#include "base/topic.hpp"

namespace signgate::state {

SessionRecord SessionRecord::read(const StateKeeper& keeper) {
  SessionRecord record;
  const std::string filters = keeper.note("subscriptions");
  record.filters = split(filters, '\n');
  std::erase_if(record.filters, [](const std::string& filter) { return !is_valid_filter(filter); });
  try {
    const Json json = Json::parse(keeper.note("session"));
    record.broker = json.at("broker");
    if (!json.at("away_since").is_null())
      record.away_since = keeper.converter().past_time_of(json["away_since"]);
    record.readers = json.value("readers", Words{});
    record.complete = json.at("complete");
  } catch (const Json::exception&) {
    record.complete = false;
  }
  return record;
}

void SessionRecord::write(StateKeeper& keeper) const {
  keeper.set_note("subscriptions", join(filters, "\n"));
  keeper.set_note("session",
                  dump({{"broker", broker},
                        {"readers", readers},
                        {"away_since", keeper.converter().stamp(away_since.value_or(never))},
                        {"complete", complete}}));
}

}  // namespace signgate::state
