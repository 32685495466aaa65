#include "device/contact.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a device's contact, after each series of events") {
  using enum device::Contact::State;
  const std::pair<const char*, device::Contact::State> table[] = {
      {"up", unasked},
      {"up probed", in_step},
      {"up probe_lost", silent},
      {"up probed late", out_of_step},
      {"up probed late probed", in_step},
      {"up probed lost", missed},
      {"up probed lost probed", in_step},
      {"up probed lost probe_lost", silent},
      {"up probed down up", disconnected},
      {"up probe_lost down up", silent},
      {"down up probed", in_step}};
  for (const auto& [events, state] : table) {
    const std::string story = events;
    INFO(story);
    device::Contact contact(true);
    for (const std::string& event : split(events, ' ')) {
      if (event == "up" || event == "down") contact.link_changed(event == "up");
      if (event == "probed" || event == "late") contact.succeeded(event == "probed", true);
      if (event.ends_with("lost")) contact.unanswered(event == "probe_lost", TimePoint());
    }
    CHECK(contact.state() == state);
    CHECK(contact.needs_probe() == (state != in_step));
  }
}

TEST_CASE("a device that cannot answer is never online, and offline only with its bus") {
  device::Contact contact(false);
  contact.link_changed(false);
  CHECK(contact.availability() == device::Availability::offline);
  contact.link_changed(true);
  contact.succeeded(false, false);
  CHECK(contact.availability() == device::Availability::unknown);
  CHECK(!contact.needs_probe());
}

}  // namespace signgate::test
