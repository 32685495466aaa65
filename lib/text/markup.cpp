#include "text/markup.hpp"

#include <fmt/core.h>

#include "base/scalar.hpp"
#include "text/unicode.hpp"

namespace signgate::text {
namespace {

/// Rebuilds the markup with the literals that `replace` gives for some of its spans.
Markup with_literals(
    const Markup& markup,
    const std::function<std::optional<std::string>(const Line&, const Span&)>& replace) {
  Markup result = markup;
  for (Line& line : result.lines) {
    for (Span& span : line.spans) {
      if (auto literal = replace(line, span))
        span = {.style = span.style, .text = std::move(*literal)};
    }
  }
  return result;
}

std::string format_date(int format, const LocalTime& time) {
  constexpr std::string_view months = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
  if (format == 8) {
    return fmt::format("{}.{:02} {}", months.substr((time.month - 1) * 3, 3), time.day, time.year);
  }
  const bool day_first = format % 2 == 1;
  return fmt::format("{1:02}{0}{2:02}{0}{3:02}", date_formats.at(format)[2],
                     day_first ? time.day : time.month, day_first ? time.month : time.day,
                     time.year % 100);
}

/// Also a sign, an exponent, a fraction, the colon of 12:30, and the spaces of 1 234 567.
bool is_part_of_number(std::u32string_view text, std::size_t at) {
  const auto are_digits = [&](std::size_t first, std::size_t count) {
    return std::min(text.find_first_not_of(U"0123456789", first), text.size()) >= first + count;
  };
  if (text[at] == U'.' || text[at] == U',') return true;
  const auto begins_number = [&](std::size_t first) {
    return first < text.size() &&
           are_digits(first + (text[first] == U'-' || text[first] == U'+' ? 1 : 0), 1);
  };
  if (begins_number(at)) return true;
  if (at == 0 || !are_digits(at - 1, 1)) return false;
  const auto is_one_of = [&](std::u32string_view marks) {
    return marks.find(text[at]) != std::u32string_view::npos;
  };
  return (is_one_of(U"eE/") && begins_number(at + 1)) ||
         (is_one_of(U":") && are_digits(at + 1, 2)) ||
         (is_one_of(U" '\u00A0\u2009\u202F") && are_digits(at + 1, 3)) ||
         (is_one_of(U" ") && are_digits(at + 1, 1) && text.substr(at + 2).starts_with(U'/'));
}

}  // namespace

void Line::append(std::string_view literal, const Style& style) {
  if (literal.empty()) return;
  if (spans.empty() || spans.back().kind != Span::Kind::literal || spans.back().style != style) {
    spans.push_back({.style = style});
  }
  spans.back().text += literal;
}

void Line::append(const Span& span) {
  if (span.kind == Span::Kind::literal) {
    append(span.text, span.style);
  } else {
    spans.push_back(span);
  }
}

std::string plain_text(const Line& line) {
  std::string words;
  for (const Span& span : line.spans) {
    switch (span.kind) {
      case Span::Kind::literal: words += span.text; break;
      case Span::Kind::variable: words += "{" + span.text + "}"; break;
      case Span::Kind::tab: words += " "; break;
      case Span::Kind::time: words += "<time>"; break;
      case Span::Kind::date: words += "<date>"; break;
      case Span::Kind::bitmap: words += fmt::format("<bitmap {}>", span.number); break;
    }
  }
  return words;
}

std::string plain_text(const Markup& markup) {
  Words lines;
  for (const Line& line : markup.lines) lines.push_back(plain_text(line));
  return join(lines, "\n");
}

Words variables_in(const Markup& markup) {
  Words names;
  for (const Line& line : markup.lines) {
    for (const Span& span : line.spans) {
      if (span.kind == Span::Kind::variable) add_once(names, span.text);
    }
  }
  return names;
}

bool any_span(const Markup& markup, const std::function<bool(const Span&)>& test) {
  return std::ranges::any_of(
      markup.lines, [&](const Line& line) { return std::ranges::any_of(line.spans, test); });
}

bool shows_clock(const Markup& markup) {
  return any_span(markup, [](const Span& span) {
    return span.kind == Span::Kind::time || span.kind == Span::Kind::date;
  });
}

bool Line::has_tabs() const {
  return std::ranges::any_of(spans, [](const Span& span) { return span.kind == Span::Kind::tab; });
}

Markup with_values(const Markup& markup,
                   const std::function<std::string(const std::string&)>& value_of) {
  // Far more than any sign holds; without it, one long value named often would fill megabytes.
  constexpr std::size_t most_bytes = 4096;
  std::size_t used = 0;
  return with_literals(
      markup, [&](const Line& line, const Span& span) -> std::optional<std::string> {
        if (span.kind != Span::Kind::variable) return std::nullopt;
        std::string value = used < most_bytes ? formatted(span.format, value_of(span.text)) : "...";
        used += value.size();
        return span.format.width > 0 && line.has_tabs() ? with_digit_blanks(value) : value;
      });
}

Markup with_clock(const Markup& markup, const LocalTime& time, bool twelve_hour) {
  return with_literals(markup, [&](const Line&, const Span& span) -> std::optional<std::string> {
    if (span.kind == Span::Kind::date) return format_date(span.number, time);
    if (span.kind != Span::Kind::time) return std::nullopt;
    if (!twelve_hour) return fmt::format("{:02}:{:02}", time.hour, time.minute);
    return fmt::format("{}:{:02} {}", (time.hour + 11) % 12 + 1, time.minute,
                       time.hour < 12 ? "AM" : "PM");
  });
}

bool shorten(Markup& markup) {
  constexpr std::u32string_view cut_mark = U"...";
  Span* longest = nullptr;
  for (Line& line : markup.lines) {
    for (Span& span : line.spans) {
      const bool words = span.kind == Span::Kind::literal && !read_number(span.text);
      if (words && (longest == nullptr || span.text.size() > longest->text.size())) longest = &span;
    }
  }
  if (longest == nullptr) return false;
  const std::u32string whole = decode(longest->text);
  if (whole.size() <= cut_mark.size()) return false;
  std::size_t kept = whole.size() - cut_mark.size() - std::max<std::size_t>(1, whole.size() / 16);
  // Half a number would read as another number.
  while (kept > 0 && is_part_of_number(whole, kept - 1)) --kept;
  longest->text = encode(whole.substr(0, kept).append(cut_mark));
  return true;
}

}  // namespace signgate::text
