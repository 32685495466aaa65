#include "text/search.hpp"

#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("a search finds all its words, in any case and alphabet, and numbers whole") {
  const auto finds = [](const char* typed, const char* words) {
    return text::Search(typed).is_found_in({"f/line10/3", words});
  };
  for (const char* typed : {"", " ", "line10", "LINE", "line10 ", "10/3 oil", "oil\tlow"})
    CHECK(finds(typed, "Oil low"));
  for (const char* typed : {"line1", "0/3", "oil high", "3oil"}) CHECK(!finds(typed, "Oil low"));
  CHECK(finds("line1", "line1 stopped"));
  CHECK(finds("öl", "ÖL FEHLT"));
  CHECK(finds("öl", "O\u0308l fehlt"));
  CHECK(finds("STRASSE", "Straße"));
  CHECK(finds("насос", "НАСОС 2"));
  CHECK(finds("oil\u00A0low", "low oil"));
  CHECK(finds("\xFF", "a \xFF"));
}

TEST_CASE("names are sorted as people count") {
  Words names{"line10", "Line2", "line", "line02b", "line9999999999999999999999", "Ölpumpe", "a"};
  std::ranges::sort(names, text::is_naturally_before);
  CHECK(names ==
        Words{"a", "line", "Line2", "line02b", "line10", "line9999999999999999999999", "Ölpumpe"});
}

}  // namespace signgate::test
