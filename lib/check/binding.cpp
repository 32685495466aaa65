#include "check/binding.hpp"

#include "base/json.hpp"
#include "text/markup_parser.hpp"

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

}  // namespace signgate::check
