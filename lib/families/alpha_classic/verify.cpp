#include "families/alpha_classic/codec.hpp"
#include "families/alpha_classic/driver.hpp"
#include "families/alpha_classic/requests.hpp"
#include "text/markup.hpp"

namespace signgate::alpha_classic {
namespace {

class Verifier {
 public:
  Verifier(const config::Device& device, device::VerifySession& session)
      : device_(device),
        session_(session),
        requests_(*device.address, true),
        answers_(!device.broadcast && options_of(device).answers) {}

  Result<> run() {
    if (!session_.announce("This writes test texts into the priority file, and erases nothing. It "
                           "puts back what it could read of that file."))
      return device::called_off();
    const bool is_silent = answers_ && !read("F&") && !read("F&");
    if (is_silent) {
      answers_ = false;
      session_.need("answers", false, "It does not answer");
    }
    if (answers_) try_reading();
    const Bytes before = answers_ ? try_priority_file() : "";
    show("TEST 1", WideCode::code);
    const std::optional<bool> is_shown = session_.sees("TEST 1");
    if (is_shown == true && reads_back_) look_at_reading();
    if (is_shown == true) look_at_wide();
    if (!is_shown)
      session_.leave_unsettled("whether a read blanks it, and how it draws wide characters");
    write("A0" + before, "put the priority file back");
    if (is_shown == false || (is_silent && !is_shown)) return device::no_answer();
    session_.leave_unsettled(
        "how it takes a layout and changes between its messages, as trying that would erase it");
    return {};
  }

 private:
  std::optional<Bytes> read(ByteView command) {
    const auto reply = session_.exchange(requests_.read(command, "read", {}, 1100).transaction);
    if (!reply) return std::nullopt;
    const ByteView data = data_in(*reply);
    return Bytes(data.substr(0, data.find_last_not_of('\0') + 1));
  }

  void write(const Bytes& command, std::string meaning) {
    session_.exchange(requests_.write(command, std::move(meaning)).transaction);
  }

  Bytes show(std::string_view markup, WideCode wide) {
    Bytes page = encode_page(text::parse_markup(markup).value(), panel_of(device_), {}, wide);
    write("A0" + page, "write the priority file");
    return page;
  }

  void try_reading() {
    if (!read("F'")) {
      session_.tell("It misses what comes straight after its reply.");
      session_.leave_gap(400ms);
    }
    const auto memory = read_digits(split(read("F#").value_or(""), ',').front(), 16);
    if (!memory) {
      session_.leave_unsettled("the size of its memory: look it up, and give 'memory'");
    } else if (memory_of(device_).value_or(*memory) != static_cast<std::size_t>(*memory)) {
      session_.need("memory", *memory, "Its memory is not that of its model");
    } else {
      session_.tell(fmt::format("It has {} bytes of memory.", *memory));
    }
    const auto directory = read("F$");
    if (!directory && may_lay_out(device_))
      session_.need("layout", false, "It does not say which files it has");
    if (directory.value_or("").empty() && !(directory && may_lay_out(device_)))
      session_.need("longest_message", small_file_size,
                    "Until it is laid out, it does not say how large its file A is");
  }

  /// Returns what was running in it, if a reading can tell.
  Bytes try_priority_file() {
    const auto before = read("B0");
    const Bytes page = show("TEST", WideCode::code);
    const bool gives_text = read("B0") == page;
    write("A0", "release the priority file");
    if (gives_text && read("B0") == "") {
      session_.tell("Its files read back.");
      reads_back_ = true;
      return before.value_or("");
    }
    session_.need("read_back", false, "Its files do not read back as they were written");
    return "";
  }

  void look_at_reading() {
    using Kind = device::Question::Kind;
    if (!session_.asks_to(Kind::watch, "Watch the sign for five seconds after you answer. Ready?"))
      return session_.leave_unsettled("whether a read blanks it");
    for (int reading = 0; reading < 4; ++reading) {
      session_.wait(1s);
      read("B0");
    }
    if (session_.asks_to(Kind::blinked, "Did it blink?"))
      session_.need("read_back", false, "Reading a file blanks it");
  }

  void look_at_wide() {
    const auto is_wide_by = [&](WideCode code) {
      show("HH<wide>HH", code);
      return session_.sees("HH<wide>HH",
                           "the last two letters wider or bolder than the first two") == true;
    };
    const WideCode other =
        wide_code_of(device_) == WideCode::code ? WideCode::attribute : WideCode::code;
    if (!is_wide_by(wide_code_of(device_)) && is_wide_by(other))
      session_.need("wide_by", other == WideCode::code ? "code" : "attribute",
                    "It takes the other code for wide characters");
  }

  const config::Device& device_;
  device::VerifySession& session_;
  Requests requests_;
  bool answers_;
  bool reads_back_ = false;
};

}  // namespace

Result<> verify(const config::Device& device, device::VerifySession& session) {
  return Verifier(device, session).run();
}

}  // namespace signgate::alpha_classic
