#include "device/state_report.hpp"

namespace signgate::device {
namespace {

std::string_view evidence_of(const Device& device, const std::vector<Page>& visible) {
  if (device.availability() == Availability::offline) return "unknown";
  if (device.is_behind()) return "pending";
  const bool confirmed =
      std::all_of(visible.begin(), visible.end(), [](const Page& page) { return page.confirmed; });
  return confirmed && device.driver().can_answer() ? "confirmed" : "sent";
}

void add_sign_state(const Device& device, Json& state) {
  state.update(shown_on(device));
  state["active"] = Json::array();
  for (const Message& message : device.wanted().messages()) {
    if (message.active) state["active"].push_back(message.name);
  }
  state["variables"] = Json::object();
  for (const Variable& variable : device.wanted().variables())
    state["variables"][variable.config().name] = variable.to_json();
}

}  // namespace

std::vector<Page> visible_pages(const Device& device) {
  if (device.availability() == Availability::offline) return {};
  std::vector<Page> pages = device.driver().pages();
  std::erase_if(pages, [](const Page& page) { return !page.visible; });
  return pages;
}

Json shown_on(const Device& device) {
  const std::vector<Page> pages = visible_pages(device);
  Words texts;
  for (const Page& page : pages) {
    if (page.markup) texts.push_back(text::plain_text(*page.markup));
  }
  const std::string_view evidence = evidence_of(device, pages);
  const bool known =
      !texts.empty() || (pages.empty() && (evidence == "confirmed" || evidence == "sent"));
  return {{"text", known ? Json(join(texts, "\n\n")) : Json()},
          {"evidence", evidence},
          {"showing", names_in(pages)}};
}

Json state_of(const Device& device) {
  const Device::Counters& counters = device.counters();
  Json state{{"model", device.config().model},
             {"availability", name_of(device.availability())},
             {"last_error", nullptr},
             {"counters",
              {{"values", counters.values},
               {"commands", counters.commands},
               {"frames", counters.frames},
               {"timeouts", counters.timeouts},
               {"errors", counters.errors}}}};
  if (const auto& fault = device.last_fault()) {
    state["last_error"] = signgate::to_json(fault->error);
    state["last_error"]["at"] = unix_milliseconds(fault->at);
  }
  if (device.family().is_sign) add_sign_state(device, state);
  return state;
}

}  // namespace signgate::device
