#include "device/state_report.hpp"

namespace signgate::device {
namespace {

void add_sign_state(const Device& device, State& state) {
  state.fields.update(shown_on(device));
  state.fields["active"] = device.playlist().active();
  state.fields["unverified"] = device.playlist().unverified();
  state.has_variables = true;
  const config::Variables& variables = device.config().variables;
  for (std::size_t index = 0; index < variables.size(); ++index)
    state.add_variable(device.lineup().variable(index), variables.placeholder_of(variables[index]));
}

}  // namespace

std::vector<HeldPage> visible_pages(const Device& device) {
  if (device.availability() == Availability::offline) return {};
  std::vector<HeldPage> pages = device.driver().pages();
  std::erase_if(pages, [](const HeldPage& page) { return !page.visible; });
  return pages;
}

Evidence evidence_of(const Device& device, const std::vector<HeldPage>& visible) {
  if (device.availability() == Availability::offline) return Evidence::unknown;
  if (device.is_behind()) return Evidence::pending;
  const bool confirmed =
      std::ranges::all_of(visible, [](const HeldPage& page) { return page.confirmed; });
  return confirmed && device.driver().can_confirm() ? Evidence::confirmed : Evidence::sent;
}

Json shown_on(const Device& device) {
  const std::vector<HeldPage> pages = visible_pages(device);
  Words texts;
  for (const HeldPage& page : pages) {
    if (page.markup) texts.push_back(text::plain_text(*page.markup));
  }
  const Evidence evidence = evidence_of(device, pages);
  const bool known =
      !texts.empty() ||
      (pages.empty() && (evidence == Evidence::confirmed || evidence == Evidence::sent));
  return {{"text", known ? Json(join(texts, "\n\n")) : Json()},
          {"evidence", name_of(evidence)},
          {"showing", names_in(pages)}};
}

Json to_json(const std::optional<Fault>& fault) {
  if (!fault) return nullptr;
  Json json = signgate::to_json(fault->error);
  json["at"] = unix_milliseconds(fault->at);
  return json;
}

void State::add_variable(const logic::Variable& variable, const std::string& placeholder) {
  if (!variables.empty()) variables += ',';
  append_quoted(variables, variable.config().name);
  variable.append_json(variables += ':', placeholder);
}

std::string State::text() const {
  std::string json = dump(fields);
  if (has_variables) json.insert(json.size() - 1, R"(,"variables":{)" + variables + "}");
  return json;
}

State state_of(const Device& device) {
  const Device::Counters& counters = device.counters();
  State state{{{"model", device.config().model},
               {"availability", name_of(device.availability())},
               {"last_error", to_json(device.last_fault())},
               {"counters",
                {{"values", counters.values},
                 {"commands", counters.commands},
                 {"frames", counters.frames},
                 {"timeouts", counters.timeouts},
                 {"errors", counters.errors}}}}};
  if (device.family().is_sign) add_sign_state(device, state);
  return state;
}

}  // namespace signgate::device
