#pragma once

#include <array>

#include "base/error.hpp"
#include "base/strings.hpp"
#include "base/time.hpp"

// A message as every sign understands it, apart from any protocol: lines of styled spans. It is
// parsed once, gets its values by with_values(), is fitted to a Panel, and is then encoded or
// rendered.
namespace signgate::text {

enum class Color { red, green, yellow };
enum class Font { normal, small, fancy, tall, large, large_fancy, huge, huge_fancy };
enum class Width { standard, wide, double_wide, double_high };
enum class Align { left, center, right };
enum class Position { automatic, top, middle, bottom, fill };

// The names in markup, in the order of the enumerators.
inline constexpr std::array<std::string_view, 3> color_names{"red", "green", "yellow"};
inline constexpr std::array<std::string_view, 8> font_names{
    "normal", "small", "fancy", "tall", "large", "large-fancy", "huge", "huge-fancy"};
inline constexpr std::array<std::string_view, 4> width_names{"standard", "wide", "double-wide",
                                                             "double-high"};
inline constexpr std::array<std::string_view, 3> align_names{"left", "center", "right"};
inline constexpr std::array<std::string_view, 5> position_names{"automatic", "top", "middle",
                                                                "bottom", "fill"};
inline constexpr std::array<std::string_view, 9> date_formats{
    "mm/dd/yy", "dd/mm/yy", "mm-dd-yy", "dd-mm-yy",   "mm.dd.yy",
    "dd.mm.yy", "mm dd yy", "dd mm yy", "mmm.dd yyyy"};

inline constexpr char32_t half_space = U'\u2009';
/// As wide as a digit. Laying out columns makes the sign's own blanks of it.
inline constexpr char32_t digit_blank = U'\u2007';

struct Style {
  Color color = Color::red;
  Font font = Font::normal;
  Width width = Width::standard;
  bool flash = false;

  bool operator==(const Style&) const = default;
};

/// What follows the colon in a variable's braces.
struct Format {
  enum class Fill : std::uint8_t {
    none,
    zeros,  // these two fill what stands before a number's point
    spaces,
    left,  // and these the whole text, which they put at that side
    right,
  };

  /// An InView pads to five digits by itself, and puts a minus before the padding.
  bool is_five_digits() const {
    return (fill == Fill::zeros || fill == Fill::spaces) && width == 5 && !has_thousands;
  }
  Format without_fill() const { return {.has_thousands = has_thousands}; }

  Fill fill = Fill::none;
  std::uint8_t width = 0;
  bool has_thousands = false;

  bool operator==(const Format&) const = default;
};

struct Span {
  enum class Kind { literal, variable, time, date, bitmap, tab };

  Kind kind = Kind::literal;
  Style style;
  std::string text;  // the literal in UTF-8, or the variable's name
  int number = 0;    // an index into date_formats, the bitmap's number, or a tab's pixel column
  Format format;
  bool may_be_negative = false;

  bool operator==(const Span&) const = default;
};

struct Line {
  std::vector<Span> spans;
  Align align = Align::center;
  bool scroll = false;
  bool rightwards = false;  // if it scrolls

  /// Adds literal text, joining it to the last span if that has the same style.
  void append(std::string_view literal, const Style& style);
  void append(const Span& span);

  bool has_tabs() const;

  bool operator==(const Line&) const = default;
};

/// What only the source of a markup tells. It makes no two markups differ.
struct Tags {
  bool has_color = false;
  bool has_center = false;
  bool splits_line = false;  // one follows words that were aligned otherwise

  bool operator==(const Tags& /*other*/) const { return true; }
};

struct Markup {
  std::vector<Line> lines;
  Position position = Position::automatic;
  std::optional<std::chrono::seconds> hold;  // its turn among other messages
  std::string effect;                        // how it comes on, where a sign has a choice
  Tags tags;

  bool operator==(const Markup&) const = default;
};

/// The words without their styles, with a line break between lines.
std::string plain_text(const Markup& markup);
std::string plain_text(const Line& line);

/// The names of the variables that it shows, each once.
Words variables_in(const Markup& markup);

bool any_span(const Markup& markup, const std::function<bool(const Span&)>& test);
bool shows_clock(const Markup& markup);

/// It is never cut.
std::string formatted(const Format& format, std::string_view value);
/// For a line with tabs: the blanks at its start become as wide as digits.
std::string with_digit_blanks(std::string_view padded);
/// With 0 for each digit, as they are all as wide as each other.
std::string shape_of(std::string value);
/// What a sign's register or STRING draws of it. Among columns, the padding is measured in pixels,
/// and so stands in the message.
inline Format format_of_call(const Span& variable, const Line& line) {
  return line.has_tabs() ? variable.format.without_fill() : variable.format;
}

/// Turns each variable into a literal.
Markup with_values(const Markup& markup,
                   const std::function<std::string(const std::string&)>& value_of);

/// Turns <time> and <date> into literals.
Markup with_clock(const Markup& markup, const LocalTime& time, bool twelve_hour = false);

/// Shortens the longest literal by a few characters, marking the cut. False if nothing is left to
/// cut: a number is never shortened.
bool shorten(Markup& markup);

inline constexpr std::size_t max_markup_size = 4096;

/// Reads the language of docs/reference/markup.md.
Result<Markup> parse_markup(std::string_view source);

/// Markup that shows exactly this text: line breaks are kept, and nothing else has a meaning.
std::string escape_markup(std::string_view text);

/// Whether plain text has tags or variables in it, which its writer may have meant to work.
bool looks_like_markup(std::string_view text);

}  // namespace signgate::text
