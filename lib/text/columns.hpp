#pragma once

#include "text/panel.hpp"

namespace signgate::text {

/// What a variable that is still in a line will be drawn as.
using DrawnAs = std::function<std::string(const Span&)>;

/// Turns the line's tabs into blanks. False if something runs past one of them.
bool set_columns(Line& line, const Panel& panel, const DrawnAs& drawn_as = {});

/// For a sign whose messages call their variables. Padding and tabs become blanks in the message,
/// which stay right for as long as each value keeps its width.
struct Calls {
  std::function<std::string(const std::string& name)> value_of;
  /// The part of its format that the call draws by itself.
  std::function<Format(const Span&, const Line&)> format_of;
};
Markup laid_out(Markup markup, const Panel& panel, const Calls& calls);

bool has_tabs(const Markup& markup);

}  // namespace signgate::text
