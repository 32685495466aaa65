#include "check/checks.hpp"
#include "device/common_commands.hpp"
#include "text/markup.hpp"

namespace signgate::check {
namespace {

constexpr std::string_view value_marker = "$value";

Json with_value(const Json& argument, const std::string& value) {
  if (argument.is_structured()) {
    Json result = argument;
    for (Json& item : result) item = with_value(item, value);
    return result;
  }
  if (!uses_payload(argument)) return argument;
  auto text = argument.get<std::string>();
  replace_all(text, value_marker, value);
  return text;
}

void check_command(const config::Binding& binding, const config::Device& device,
                   const device::Family& family, config::Diagnostics& diagnostics) {
  const config::Position& at = binding.source.at;
  const auto index = index_named(family.commands, binding.command);
  if (!index) {
    if (!binding.command.empty())
      diagnostics.error(at, "{} has no command {}; {}", device.model, quote(binding.command),
                        suggest(binding.command, names_in(family.commands)));
    return;
  }
  const device::Command& command = family.commands[*index];
  if (command.kind == device::Command::Kind::dangerous && !contains(device.allow, command.name)) {
    diagnostics.error(at, "{0} is refused unless this device has 'allow: [{0}]'", command.name);
  }
  // What comes from the payload can be judged only when it comes.
  Params params = command.params;
  for (Param& param : params) {
    if (uses_payload(binding.arguments->value(param.name, Json())))
      param = param::structure(param.name, param.help);
  }
  if (const auto read = read_arguments(params, *binding.arguments); !read)
    diagnostics.error(at, "{}", read.error().message);
}

/// What the sign will draw otherwise than it is written, or why the command will be rejected.
Result<Words> losses_of(const config::Binding& binding, const device::Driver& driver,
                        const config::Plant& plant) {
  const config::Device& device = driver.context().config;
  if (const Json name = binding.arguments->value("message", Json());
      name.is_string() && !uses_payload(name))
    return device::find_manual_message(device, name).map([](std::size_t) { return Words{}; });
  const Json arguments = bound_arguments(binding, "0");
  if (lower(dump(arguments)).find("$val") != std::string::npos)
    return Words{"only $value stands for the payload, so the rest is taken as it stands"};
  const Json plain = arguments.value("text", Json());
  if (plain.is_string() && text::looks_like_markup(text_of(plain)))
    return Words{"'text' is shown as it stands; for tags and variables, give it as 'markup'"};
  const bool is_show = binding.command == "show";
  if (!is_show && !plain.is_string() && !arguments.value("markup", Json()).is_string())
    return Words{};
  if (const Json name = binding.arguments->value("schedule", Json());
      name.is_string() && !uses_payload(name)) {
    if (const auto period = config::find_period(plant.schedules, text_of(name)); !period)
      return fail(period.error());
  }
  const auto markup = device::markup_argument(arguments).and_then(text::parse_markup);
  if (!markup) return fail(markup.error());
  if (!is_show) return driver.losses_in(*markup);
  const auto plant_has = [&](const std::string& name) {
    return index_named(plant.variables, name).has_value();
  };
  return device::find_variables(*markup, device, plant_has)
      .and_then([&] { return device::check_room(driver, *markup); })
      .map([&] { return driver.losses_in(*markup); });
}

}  // namespace

bool uses_payload(const Json& argument) {
  return dump(argument).find(value_marker) != std::string::npos;
}

Json bound_arguments(const config::Binding& binding, const std::string& value) {
  Json arguments = Json::object();
  for (const auto& argument : binding.arguments->items()) {
    // An empty tag on each side keeps the value's first and last characters from pairing up with
    // the markup's.
    const bool is_markup = argument.key() == "markup";
    arguments[argument.key()] =
        with_value(argument.value(),
                   is_markup ? "</scroll>" + text::escape_markup(value) + "</scroll>" : value);
  }
  return arguments;
}

void check_bindings(const device::Driver& driver, const device::Family& family,
                    const config::Plant& plant, config::Diagnostics& diagnostics) {
  const config::Device& device = driver.context().config;
  for (const config::Binding& binding : device.bindings) {
    check_command(binding, device, family, diagnostics);
    if (!diagnostics.ok() || !family.is_sign) continue;
    // Only warnings, as a file with such a binding has always run.
    const auto losses = losses_of(binding, driver, plant);
    if (!losses)
      diagnostics.warn(binding.source.at, "this binding's {} will be rejected: {}", binding.command,
                       losses.error().message);
    for (const std::string& loss : losses.value_or(Words{}))
      diagnostics.warn(binding.source.at, "on {}, {}", device.model, loss);
  }
}

}  // namespace signgate::check
