#include "families/ald118/content.hpp"
#include "families/ald118/driver.hpp"
#include "text/markup.hpp"

namespace signgate::ald118 {
namespace {

class Verifier {
 public:
  Verifier(const config::Device& device, device::VerifySession& session)
      : session_(session),
        address_(*device.address),
        composer_{panel_of(device.size.value_or(usual_size))} {}

  Result<> run() {
    if (!session_.announce("This shows test texts on the transient display, and then starts the "
                           "stored screens. It erases none of those."))
      return device::called_off();
    const auto configuration =
        ask(body::read_configuration(), "read the configuration").and_then(decode_configuration);
    if (!configuration) return fail(configuration.error());
    if (!find_size(*configuration))
      return fail(ErrorCode::device_error, "the display takes a screen of no size that was tried");
    const bool shows_text = find_font();
    if (shows_text) look_at_width();
    (void)ask(body::start(Display::stored), "start the stored screens");
    if (!session_.has_person()) session_.leave_unsettled("whether its font draws, and how wide");
    if (!shows_text)
      return fail(ErrorCode::device_error, "the display shows no text in the fonts 0-7");
    return {};
  }

 private:
  Result<Bytes> ask(const Bytes& body, std::string meaning) {
    const auto reply = session_.exchange({.request = encode(address_, body),
                                          .meaning = std::move(meaning),
                                          .match = reply_to(address_, body),
                                          .longest_reply = longest_body});
    return reply ? decode_reply(*reply) : device::no_answer();
  }

  bool takes_size(int width, int height) {
    composer_.panel = panel_of({width, height});
    return ask(body::configure(Display::transient, width, height, {1, {1000}}),
               "configure a screen")
        .has_value();
  }

  bool find_size(const Configuration& said) {
    const bool is_plausible = said.width >= 8 && said.height >= 5 && said.height <= 64;
    bool found = is_plausible && takes_size(said.width, said.height);
    const bool is_usual =
        found && said.width == usual_size.width && said.height == usual_size.height;
    // The largest first: the manual has it refuse only what exceeds it.
    for (const int height : {16, 8, 7}) {
      for (int width = 248; !found && width > 0; width -= 8) found = takes_size(width, height);
    }
    if (found && !is_usual)
      session_.need("size", fmt::format("{}x{}", composer_.panel.width, composer_.panel.height),
                    "It takes screens of this size");
    return found;
  }

  /// Into its one screen, whichever number that has.
  bool show(const std::string& words) {
    const Content content = composer_.live(text::parse_markup(words).value());
    const auto takes = [&](int screen) {
      return ask(body::load_string(Display::transient, screen, 1, *content.screens[0].string),
                 "string")
          .has_value();
    };
    return (takes(1) || takes(0)) && ask(body::start(Display::transient), "start the display");
  }

  bool find_font() {
    for (composer_.font = 0; composer_.font < 8; ++composer_.font) {
      const std::string words = fmt::format("TEST {}", composer_.font + 1);
      if (!show(words) || session_.sees(words) == false) continue;
      if (composer_.font != 0) session_.need("font", composer_.font, "It lacks font 0");
      return true;
    }
    return false;
  }

  void look_at_width() {
    for (const int pitch : {6, 8, 12}) {
      const std::string full =
          "[" + std::string(std::max((composer_.panel.width + 1) / pitch - 2, 0), '8') + "]";
      if (!show(full) || session_.sees(full) == false) continue;
      if (pitch != composer_.pitch)
        session_.need("character_width", pitch, "Its characters are wider than expected");
      return;
    }
  }

  device::VerifySession& session_;
  int address_;
  Composer composer_;
};

}  // namespace

Result<> verify(const config::Device& device, device::VerifySession& session) {
  return Verifier(device, session).run();
}

}  // namespace signgate::ald118
