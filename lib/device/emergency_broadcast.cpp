#include "device/emergency_broadcast.hpp"

namespace signgate::device {

std::optional<bus::Transaction> common_broadcast(
    const std::vector<std::pair<const Driver*, text::Markup>>& signs) {
  std::optional<bus::Transaction> common;
  for (const auto& [driver, words] : signs) {
    // The sign's own clock would be shown as it stood when the frame was made.
    if (driver->context().config.broadcast || text::shows_clock(words)) return std::nullopt;
    const auto own = driver->emergency_broadcast(words);
    if (!own || (common && common->request != own->request)) return std::nullopt;
    if (!common || own->pause > common->pause) common = own;
  }
  return common;
}

std::optional<Step> EmergencyBroadcast::next() {
  if (!wire_.bus.all_listed) return std::nullopt;
  std::vector<Page> pages;
  for (const WireDriver* driver : wire_.drivers) {
    const Lineup& lineup = driver->context().lineup;
    if (!lineup.has_emergency() || !lineup.pages().front().markup) {
      pages_.clear();
      return std::nullopt;
    }
    pages.push_back(lineup.pages().front());
  }
  if (pages != pages_) progress_ = Progress::not_begun;
  pages_ = std::move(pages);
  if (progress_ == Progress::sent ||
      std::ranges::count_if(wire_.drivers, &WireDriver::lacks_emergency) < 2)
    return std::nullopt;

  std::vector<std::pair<const Driver*, text::Markup>> signs;
  signs.reserve(pages_.size());
  for (const WireDriver* driver : wire_.drivers)
    signs.emplace_back(driver, driver->context().lineup.resolve(*pages_[signs.size()].markup));
  auto broadcast = common_broadcast(signs);
  if (!broadcast) {
    progress_ = Progress::sent;
    return std::nullopt;
  }
  for (WireDriver* driver : wire_.drivers) {
    if (auto way = progress_ == Progress::not_begun ? driver->way_for_emergency() : std::nullopt)
      return step_of(std::move(*way), Progress::way_made);
  }
  return step_of(std::move(*broadcast), Progress::sent);
}

Step EmergencyBroadcast::step_of(bus::Transaction transaction, Progress reached) {
  progress_ = reached;
  transaction.broadcast = false;  // all drivers are told below, the sender's too
  Step step{std::move(transaction)};
  return step.on_reply([&wire = wire_, frame = step.transaction.request](TimePoint) {
    for (WireDriver* driver : wire.drivers) driver->took_emergency_broadcast(frame);
  });
}

}  // namespace signgate::device
