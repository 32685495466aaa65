#include "text/charset.hpp"

#include "text/unicode.hpp"
#include "unit/checks.hpp"

namespace signgate::test {

TEST_CASE("characters fold to the nearest that the sign has") {
  const auto folded = [](const text::Charset& charset, const char* typed) {
    return text::encode(charset.fold(typed));
  };
  CHECK(folded(text::ascii, "“Größe” – 20°C, 1½ m² 日") == "\"Grosse\" - 20C, 1 1/2 m2 ?");
  CHECK(folded({U"ü"}, "u\u0308 ú") == "ü u");
  CHECK(for_any_bytes([](const Bytes& typed) {
    const std::u32string drawn = text::ascii.fold(typed);
    return std::all_of(drawn.begin(), drawn.end(),
                       [](char32_t character) { return character >= 0x20 && character < 0x7F; });
  }));
}

}  // namespace signgate::test
