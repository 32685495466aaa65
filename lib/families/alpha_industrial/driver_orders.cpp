// What commands ask of the driver.
#include "families/alpha_industrial/driver.hpp"

namespace signgate::alpha_industrial {

void Driver::release() {
  if (programme_.preview_ends() == never) return;
  programme_.end_preview();
  standings_.clear();
  surveyed_ = {};
}

void Driver::change_orders(const std::function<void(Orders&)>& change) {
  Orders orders = programme_.orders();
  change(orders);
  programme_.set_orders(std::move(orders));
  standings_.clear();
  surveyed_ = {};
  witness_fresh_ = false;
  context().memory_changed();
}

void Driver::resend_variable(int number) { cells_.forget(number); }

void Driver::clear_queue() {
  std::vector<int> broadcast_entries;
  for (const Driver* other : neighbours()) {
    if (other->context().config.broadcast) broadcast_entries = other->queue_.entries();
  }
  queue_.clear_foreign(broadcast_entries);
  queue_.demand_clear();
}

void Driver::load_now(int slot) {
  release();
  library_.forget(slot);
  to_load_.push_back(slot);
}

void Driver::preview(Text text, TimePoint until) {
  for (const int slot : text.slots) library_.forget(slot);
  programme_.preview(std::move(text), until);
  standings_.clear();
  surveyed_ = {};
}

void Driver::repartitioned(int size) {
  model_.partition = size;
  queue_.disturbed();
  forget();
  context().memory_changed();
}

}  // namespace signgate::alpha_industrial
