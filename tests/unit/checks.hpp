#pragma once

#include <doctest/doctest.h>

#include <ostream>

#include "bus/transaction.hpp"
#include "support/rig.hpp"
#include "text/markup.hpp"

template <>
struct doctest::StringMaker<signgate::Words> {
  static String convert(const signgate::Words& words) {
    return ("[" + signgate::escaped(signgate::join(words, " | ")) + "]").c_str();
  }
};

namespace signgate::test {

using namespace std::string_literals;

inline text::Markup markup(std::string_view source) { return text::parse_markup(source).value(); }

/// For literals in tests: `json("{'a': 1}")`.
inline Json json(std::string text) {
  std::replace(text.begin(), text.end(), '\'', '"');
  return Json::parse(text);
}

/// Bytes as a manual prints them: "02 03 40".
inline Bytes hex(std::string digits) {
  std::erase(digits, ' ');
  return from_hex(digits).value();
}

inline bool mentions(const std::string& text, std::string_view words) {
  return text.find(words) != std::string::npos;
}

/// A result as "confirmed", or as "rejected bad_argument".
inline std::string outcome(const Json& result) {
  return text_of(result["status"]) +
         (result.contains("error") ? " " + text_of(result["error"]["code"]) : "");
}

/// A plant file's errors, or its warnings.
Words errors_in(const std::string& yaml);
Words warnings_in(const std::string& yaml);

/// Runs a seeded property over random bytes; a failure shrinks them and prints them.
bool for_any_bytes(const std::function<bool(const Bytes&)>& property, ByteView favourites = "");

/// The reply is found whole wherever it is split, and behind any noise.
void check_reply_is_found(const bus::Matcher& match, const Bytes& reply, ByteView favourite_noise);

}  // namespace signgate::test
