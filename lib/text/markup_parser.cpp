#include "text/markup.hpp"
#include "text/unicode.hpp"

namespace signgate::text {
namespace {

template <class Enum, std::size_t size>
bool choose(Enum& target, const std::array<std::string_view, size>& names, std::string_view name) {
  const auto index = index_of(names, name);
  if (index) target = static_cast<Enum>(*index);
  return index.has_value();
}

std::optional<Format> read_format(std::string_view typed) {
  constexpr int widest = 80;
  Format format{.has_thousands = typed.ends_with(',')};
  if (format.has_thousands) typed.remove_suffix(1);
  if (typed.empty()) return format;
  format.fill = Format::Fill::spaces;
  if (typed.front() == '0') format.fill = Format::Fill::zeros;
  if (typed.front() == '<') format.fill = Format::Fill::left;
  if (typed.front() == '>') format.fill = Format::Fill::right;
  if (format.fill != Format::Fill::spaces) typed.remove_prefix(1);
  const int width = read_digits(typed).value_or(0);
  if (width < 1 || width > widest || (format.has_thousands && format.fill == Format::Fill::zeros))
    return std::nullopt;
  format.width = static_cast<std::uint8_t>(width);
  return format;
}

class MarkupParser {
 public:
  Result<Markup> parse(std::string_view rest) {
    markup_.lines.emplace_back();
    while (!rest.empty()) {
      if (const auto step = take(rest); !step) return fail(step.error());
    }
    // A YAML block ends in a line break that nobody means.
    if (markup_.lines.size() > 1 && line().spans.empty()) markup_.lines.pop_back();
    for (Line& it : markup_.lines) {
      if (it.has_tabs()) it.align = Align::left;
    }
    return std::move(markup_);
  }

 private:
  Line& line() { return markup_.lines.back(); }

  Result<> take(std::string_view& rest) {
    const char first = rest[0];
    const char second = rest.size() > 1 ? rest[1] : '\0';
    const bool doubled = first == second && (first == '{' || first == '}' || first == '<');
    const bool opens_tag =
        first == '<' && (std::isalpha(static_cast<unsigned char>(second)) != 0 || second == '/');
    if (!doubled && (first == '{' || opens_tag)) {
      const std::size_t end = rest.find(opens_tag ? '>' : '}');
      if (end == std::string_view::npos) {
        return bad_argument("{0} is never closed; for a plain '{1}', write '{1}{1}'", quote(rest),
                            first);
      }
      const std::string_view inside = trim(rest.substr(1, end - 1));
      rest.remove_prefix(end + 1);
      return opens_tag ? tag(lower(inside)) : variable(inside);
    }
    // In single quotes, YAML leaves \n as it is.
    const bool typed_break = first == '\\' && second == 'n';
    if (first == '\n' || typed_break) {
      new_line();
    } else if (first != '\r') {
      line().append(rest.substr(0, 1), style_);
    }
    rest.remove_prefix(doubled || typed_break || (first == '\\' && second == '\\') ? 2 : 1);
    return {};
  }

  void new_line() { markup_.lines.push_back({.align = line().align}); }

  Result<> variable(std::string_view inside) {
    const std::size_t colon = inside.find(':');
    Span span{.kind = Span::Kind::variable,
              .style = style_,
              .text = std::string(trim(inside.substr(0, colon)))};
    std::string_view format = colon == std::string_view::npos ? "" : inside.substr(colon + 1);
    span.may_be_negative = format.starts_with('-');
    if (span.may_be_negative) format.remove_prefix(1);
    const std::optional<Format> read = read_format(format);
    if (!read) {
      return bad_argument(
          "unknown format in {}; use :3 for spaces, :03 for zeros, :, for thousands, :<8 or :>8 "
          "for text, or :- for signed; for digits after the point, give the variable 'decimals'",
          quote(inside));
    }
    span.format = *read;
    line().append(span);
    return {};
  }

  Result<> tag(std::string_view inside) {
    const std::size_t gap = inside.find_first_of(" =");
    std::string_view name = inside.substr(0, gap);
    const bool closes = name.starts_with('/');
    if (closes) name.remove_prefix(1);
    if (name == "amber") name = "yellow";
    if (name == "centre") name = "center";
    if (gap != std::string_view::npos)
      return tag_with_argument(inside.substr(0, gap), trim(inside.substr(gap + 1)));
    if (closes ? close(name) : open(name)) return {};
    Words known{"flash",      "scroll", "scroll-right", "time",        "date", "br",
                "half-space", "hold N", "bitmap N",     "effect NAME", "tab N"};
    for (const Words& more : {to_words(color_names), to_words(font_names), to_words(width_names),
                              to_words(align_names), to_words(position_names)}) {
      append(known, more);
    }
    return bad_argument("unknown tag {}; {} (for a plain '<', write '<<')", quote(inside),
                        suggest(inside, known));
  }

  bool open(std::string_view name) {
    if (name == "flash") {
      style_.flash = true;
    } else if (name == "scroll" || name == "scroll-right") {
      line().scroll = true;
      line().rightwards = name != "scroll";
    } else if (name == "half-space") {
      line().append(encode(std::u32string(1, half_space)), style_);
    } else if (name == "br") {
      new_line();
    } else if (name == "time" || name == "date") {
      line().append(
          {.kind = name == "time" ? Span::Kind::time : Span::Kind::date, .style = style_});
    } else if (contains(color_names, name)) {
      markup_.tags.has_color = true;
      outer_colors_.push_back(style_.color);
      choose(style_.color, color_names, name);
    } else if (contains(align_names, name)) {
      align(name);
    } else {
      return choose(style_.font, font_names, name) || choose(style_.width, width_names, name) ||
             choose(markup_.position, position_names, name);
    }
    return true;
  }

  void align(std::string_view name) {
    const Align before = line().align;
    choose(line().align, align_names, name);
    markup_.tags.has_center |= line().align == Align::center;
    markup_.tags.splits_line |= line().align != before && !line().spans.empty();
  }

  bool close(std::string_view name) {
    if (name == "flash") {
      style_.flash = false;
    } else if (contains(font_names, name)) {
      style_.font = Font::normal;
    } else if (contains(width_names, name)) {
      style_.width = Width::standard;
    } else if (contains(color_names, name) && !outer_colors_.empty()) {
      style_.color = outer_colors_.back();
      outer_colors_.pop_back();
    } else {
      return name == "scroll" || name == "scroll-right" || contains(align_names, name);
    }
    return true;
  }

  Result<> tag_with_argument(std::string_view name, std::string_view argument) {
    if (name == "date") {
      Span span{.kind = Span::Kind::date, .style = style_};
      if (!choose(span.number, date_formats, argument)) {
        return bad_argument("unknown date format {}; use one of: {}", quote(argument),
                            join(to_words(date_formats)));
      }
      line().append(span);
    } else if (name == "bitmap") {
      const int number = read_digits(argument).value_or(-1);
      if (number < 0 || number > 2047) return bad_argument("<bitmap> takes 0-2047");
      line().append({.kind = Span::Kind::bitmap, .style = style_, .number = number});
    } else if (name == "tab") {
      const int column = read_digits(argument).value_or(0);
      if (column < 1 || column > 512) return bad_argument("<tab> takes a pixel column, 1-512");
      line().append({.kind = Span::Kind::tab, .style = style_, .number = column});
    } else if (name == "hold") {
      if (argument.ends_with('s')) argument.remove_suffix(1);
      const int seconds = read_digits(argument).value_or(-1);
      if (seconds < 0 || seconds > 60) return bad_argument("<hold> takes 0-60 seconds");
      markup_.hold = std::chrono::seconds(seconds);
    } else if (name == "effect") {
      markup_.effect = argument;
    } else {
      return bad_argument(
          "only the tags date, bitmap, hold, effect and tab take an argument, and {} is none of "
          "them (for a plain '<', write '<<')",
          quote(name));
    }
    return {};
  }

  Markup markup_;
  Style style_;
  std::vector<Color> outer_colors_;
};

}  // namespace

Result<Markup> parse_markup(std::string_view source) {
  if (source.size() > max_markup_size) {
    return fail(ErrorCode::too_long, "the markup is longer than {} bytes", max_markup_size);
  }
  return MarkupParser().parse(source);
}

std::string escape_markup(std::string_view text) {
  std::string source;
  for (const char unit : trim(text)) {
    source.append(unit == '{' || unit == '}' || unit == '<' || unit == '\\' ? 2 : 1, unit);
  }
  return source;
}

bool looks_like_markup(std::string_view text) {
  if (text.find_first_of("<{") == std::string_view::npos || text.size() > max_markup_size / 2)
    return false;
  std::string rest(trim(text));
  for (const char* arrow : {"<<", "{{", "}}"}) replace_all(rest, arrow, "..");
  const auto as_markup = parse_markup(rest);
  return as_markup && *as_markup != parse_markup(escape_markup(rest)).value();
}

}  // namespace signgate::text
