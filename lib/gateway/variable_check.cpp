#include "gateway/variable_check.hpp"

#include "device/dry_driver.hpp"
#include "text/unicode.hpp"

namespace signgate::gateway {
namespace {

// Each key that takes characters from a sign takes one of these.
constexpr std::string_view sample_letters = "~:ü";

bool has_own_looks(const config::Variable& variable) {
  return variable.type == config::Variable::Type::labels || variable.colors ||
         variable.is_clock() || variable.placeholder != config::Variable().placeholder;
}

class VariableCheck {
 public:
  VariableCheck(const config::Plant& plant, config::Diagnostics& diagnostics)
      : plant_(plant), diagnostics_(diagnostics) {}

  void check(const device::Driver& driver) {
    const config::Device& device = driver.context().config;
    const text::Panel panel = driver.panel().value();
    std::map<std::string, std::string> longest_labels;
    for (const config::Variable& variable : device.variables) {
      if (variable.colors && !panel.colors)
        diagnostics_.warn(variable.at, "on {}, colours are shown as red", device.model);
      check_letters(variable.placeholder, variable, device, panel);
      if (variable.is_clock()) check_letters("0:00", variable, device, panel);
      if (variable.type == config::Variable::Type::labels)
        longest_labels[variable.name] = check_labels(variable, device, panel);
    }
    for (const config::Message& message : device.messages) {
      if (message.markup) check_width(message, longest_labels, driver);
    }
  }

 private:
  void check_letters(const std::string& word, const config::Variable& variable,
                     const config::Device& device, const text::Panel& panel) {
    if (const std::string drawn = text::encode(panel.charset.fold(word)); drawn != word)
      diagnostics_.warn(variable.at, "on {}, {} is shown as {}", device.model, quote(word),
                        quote(drawn));
  }

  /// Returns the longest. A top-level variable's are checked once for each set of characters, as
  /// a thousand signs may share them.
  std::string check_labels(const config::Variable& variable, const config::Device& device,
                           const text::Panel& panel) {
    const config::Variable& declared =
        variable.of_plant ? plant_.variables[index_named(plant_.variables, variable.name).value()]
                          : variable;
    const auto [entry, is_new] =
        longest_.try_emplace({&declared, device.model, panel.charset.fold(sample_letters)});
    if (!is_new) return entry->second;
    Words words{declared.other_label.value_or("")};
    for (const config::Label& label : declared.labels) words.push_back(label.text);
    for (const std::string& word : words) {
      check_letters(word, variable, device, panel);
      if (word.size() > entry->second.size()) entry->second = word;
    }
    return entry->second;
  }

  void check_width(const config::Message& message, const std::map<std::string, std::string>& labels,
                   const device::Driver& driver) {
    const auto is_labelled = [&](const text::Span& span) {
      return span.kind == text::Span::Kind::variable && labels.contains(span.text);
    };
    if (!text::any_span(*message.markup, is_labelled)) return;
    const text::Markup widest = text::with_values(*message.markup, [&](const std::string& name) {
      return labels.contains(name) ? labels.at(name) : "0";
    });
    for (const std::string& loss : driver.losses_in(text::fit_to(*driver.panel(), widest)))
      diagnostics_.warn(message.at, "on {}, {}", driver.context().config.model, loss);
  }

  const config::Plant& plant_;
  config::Diagnostics& diagnostics_;
  std::map<std::tuple<const config::Variable*, std::string, std::u32string>, std::string> longest_;
};

}  // namespace

void check_variables(const config::Plant& plant, const families::Registry& registry,
                     config::Diagnostics& diagnostics) {
  VariableCheck check(plant, diagnostics);
  for (const config::Device& device : plant.devices) {
    if (std::none_of(device.variables.begin(), device.variables.end(), has_own_looks)) continue;
    const config::Bus& bus = plant.buses[index_named(plant.buses, device.bus).value()];
    check.check(*device::DryDriver(device, bus, *registry.of_model(device.model)));
  }
}

}  // namespace signgate::gateway
