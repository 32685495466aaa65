#include "text/charset.hpp"
#include "text/panel.hpp"
#include "text/unicode.hpp"

namespace signgate::text {
namespace {

constexpr std::u32string_view drawn_characters =
    U" !\"#$%&'()*+,-./"
    U"0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~"
    U"°€£ßÄÖÜäöüéèµ±";

// Seven rows for each character above, a row being one base-32 digit.
constexpr std::string_view drawn_rows =
    "0000000 4444404 AAA0000 AAVAVAA 4FKE5U4 OP248J3 CIK8LID 4480000 2488842 8422248 04LEL40 "
    "044V440 "
    "0000C48 000V000 00000CC 01248G0 EHJLPHE 4C4444E EH1248V V2421HE 26AIV22 VGU11HE 68GUHHE "
    "V124888 "
    "EHHEHHE EHHF12C 0CC0CC0 0CC0C48 248G842 00V0V00 8421248 EH12404 EHNLNGE EHHVHHH UHHUHHU "
    "EHGGGHE "
    "UHHHHHU VGGUGGV VGGUGGG EHGNHHF HHHVHHH E44444E 72222IC HIKOKIH GGGGGGV HRLLHHH HHPLJHH "
    "EHHHHHE "
    "UHHUGGG EHHHLID UHHUKIH FGGE11U V444444 HHHHHHE HHHHHA4 HHHLLLA HHA4AHH HHHA444 V1248GV "
    "E88888E "
    "0G84210 E22222E 4AH0000 000000V 8420000 00E1FHF GGUHHHU 00EGGHE 11FHHHF 00EHVGE 698S888 "
    "0FHHF1E "
    "GGMPHHH 40C444E 20622IC GGIKOKI C44444E 00QLLLL 00MPHHH 00EHHHE 00UHUGG 00FHF11 00MPGGG "
    "00FGE1U "
    "88S8896 00HHHJD 00HHHA4 00HHLLA 00HA4AH 00HHF1E 00V248V 2448442 4444444 8442448 008L200 "
    "CIIC000 78U8U87 698S89U CIIKIHM H4AHVHH HEHHHHE H0HHHHE A0E1FHF A0EHHHE A0HHHJD 24EHVGE "
    "84EHVGE "
    "0HHHJTG 44V440V ";
static_assert(drawn_rows.size() == drawn_characters.size() * (glyph_height + 1));

}  // namespace

Glyph glyph_of(char32_t character) {
  std::size_t index = drawn_characters.find(character);
  if (index == std::u32string_view::npos) {
    const std::u32string nearest = ascii.fold(encode({&character, 1}));
    index = drawn_characters.find(nearest.empty() ? U'?' : nearest.front());
  }
  Glyph glyph{};
  for (std::size_t row = 0; row < glyph.size(); ++row) {
    const char digit = drawn_rows[index * (glyph_height + 1) + row];
    glyph[row] = digit <= '9' ? digit - '0' : digit - 'A' + 10;
  }
  return glyph;
}

int height_of(Font font) {
  constexpr std::array<int, font_names.size()> heights{7, 5, 7, 10, 15, 15, 23, 23};
  return entry_for(heights, font);
}

int height_of(const Style& style) {
  return height_of(style.font) * (style.width == Width::double_high ? 2 : 1);
}

int height_of(const Line& line) {
  int height = 0;
  for (const Span& span : line.spans) height = std::max(height, height_of(span.style));
  return height > 0 ? height : glyph_height;
}

}  // namespace signgate::text
