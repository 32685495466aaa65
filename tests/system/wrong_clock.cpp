// Preloaded into the gateway, this moves its calendar clock by the seconds in the file that
// WRONG_CLOCK names. The steady clock and the C libraries' timeouts stay as they are.
#include <chrono>
#include <cstdlib>
#include <ctime>
#include <fstream>

std::chrono::system_clock::time_point std::chrono::system_clock::now() noexcept {
  long long error = 0;
  if (const char* file = std::getenv("WRONG_CLOCK")) std::ifstream(file) >> error;
  timespec time{};
  clock_gettime(CLOCK_REALTIME, &time);
  return time_point(seconds(time.tv_sec + error) + nanoseconds(time.tv_nsec));
}
