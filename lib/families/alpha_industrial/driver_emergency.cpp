// An emergency that all signs of a wire get in one broadcast.
#include "families/alpha_industrial/driver.hpp"
#include "families/alpha_industrial/message_encoder.hpp"

namespace signgate::alpha_industrial {

bool Driver::lacks_emergency() {
  planner_.update_placements();
  return is_returning_ || !planner_.is_first_page_up();
}

/// Before the download, as only its place in the queue proves that a sign has taken it.
std::optional<bus::Transaction> Driver::way_for_emergency() {
  planner_.update_placements();
  const bool is_in_the_way = planner_.rivals_of_emergency() > 0 || sign_.queue.has_clock_entry() ||
                             sign_.queue.holds_priority_message();
  if (is_returning_ || !is_in_the_way) return std::nullopt;
  bus::Transaction clear = requests_.to_all().clear_queue({}).transaction;
  clear.meaning = "clear all queues";
  return clear;
}

std::optional<bus::Transaction> Driver::emergency_broadcast(const text::Markup& words) const {
  const std::optional<int> slot = layout_.emergency_slot;
  const Bytes body = encode_body(model_, words);
  // A sign that does not queue a download would show nothing sooner for it.
  if (!slot || wanted_queue_.downloaded(*slot) != nullptr ||
      !options_of(context().config).queues_downloads ||
      std::cmp_greater(packet_overhead + body.size(), model_.partition))
    return std::nullopt;
  return requests_.to_all()
      .send_packet(model_.framing,
                   packet::message(*slot, priority_code(config::Priority::emergency), body),
                   fmt::format("download slot {} of all: {}", *slot, text::plain_text(words)),
                   model_.download_pause(), {})
      .transaction;
}

void Driver::took_emergency_broadcast(ByteView frame) {
  planner_.mark_outdated();
  if (!packet::slot_loaded_by(frame)) {
    if (is_returning_) return sign_.queue.disturbed();
    return sign_.queue.note_cleared_for_all();
  }
  // The lineup or its values may have changed while the frame was on the wire.
  const device::Lineup& lineup = context().lineup;
  const device::Page* page =
      lineup.has_emergency() && !is_returning_ ? &lineup.pages().front() : nullptr;
  const auto expected = page != nullptr && page->markup
                            ? emergency_broadcast(lineup.resolve(*page->markup))
                            : std::nullopt;
  if (!expected || expected->request != frame) return sign_.message_slots.take_broadcast(nullptr);
  const MessageText text = wanted_queue_.text_for(*page);
  sign_.message_slots.take_broadcast(&text);
}

/// The witness is read before its download, and the queue after it.
Driver::Traffic Driver::emergency_traffic(const text::Markup& words) const {
  constexpr double around_packet = 11;
  constexpr double readings_and_removal = 112;
  return {static_cast<double>(room_for(words).needed) + around_packet +
              (can_answer() ? readings_and_removal : 0),
          can_answer() ? 4.0 : 1.0, model_.download_pause() + 25ms};
}

}  // namespace signgate::alpha_industrial
