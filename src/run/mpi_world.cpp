#include "run/mpi_world.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <mpi.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <list>
#include <tuple>

#include "base/error.hpp"
#include "base/text.hpp"

namespace upsetmc::run {
namespace {

int byte_count(const std::string& bytes) {
  if (bytes.size() > INT_MAX) throw RunError("a message between ranks would exceed 2 GiB");
  return static_cast<int>(bytes.size());
}

bool completed(MPI_Request& request) {
  int done = 0;
  MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  return done != 0;
}

/// A failed MPI_Init ends the process without a word of the cure, so a child stands by to say it.
void initialise_mpi() {
  std::array<int, 2> pipe_ends{};
  const bool has_pipe = pipe2(pipe_ends.data(), O_CLOEXEC) == 0;
  const pid_t witness = has_pipe ? fork() : -1;
  if (witness == 0) {
    constexpr std::string_view cure =
        "upsetmc: error: MPI did not start. It can start only once in a job step, and only under a "
        "launcher that suits it; give each run its own mpirun or srun --mpi=pmix, or add --no-mpi "
        "to make each task work alone\n";
    for (const int signal : {SIGTERM, SIGINT, SIGHUP}) std::signal(signal, SIG_DFL);
    close(pipe_ends[1]);
    char none = 0;
    std::ignore = read(pipe_ends[0], &none, 1);
    std::ignore = write(STDERR_FILENO, cure.data(), cure.size());
    _exit(0);
  }
  // The messages are small, and containers often forbid the copy between processes that Open MPI
  // would otherwise try.
  setenv("OMPI_MCA_btl_vader_single_copy_mechanism", "none", 0);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  if (witness > 0) {
    kill(witness, SIGKILL);
    waitpid(witness, nullptr, 0);
  }
  for (const int end : pipe_ends) {
    if (has_pipe) close(end);
  }
}

std::vector<std::string> gather_hosts(int rank, int size) {
  using Name = std::array<char, MPI_MAX_PROCESSOR_NAME>;
  Name own{};
  int length = 0;
  MPI_Get_processor_name(own.data(), &length);
  std::vector<Name> names(rank == 0 ? static_cast<std::size_t>(size) : 0);
  MPI_Gather(own.data(), sizeof own, MPI_CHAR, names.data(), sizeof own, MPI_CHAR, 0,
             MPI_COMM_WORLD);
  std::vector<std::string> hosts;
  hosts.reserve(names.size());
  for (const Name& name : names) hosts.emplace_back(name.data());
  return hosts;
}

/// The counterpart of MpiWorld::start_broadcast().
std::string receive_broadcast(int from) {
  const auto receive = [&](void* data, int count) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibcast(data, count, MPI_BYTE, from, MPI_COMM_WORLD, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
  };
  int count = 0;
  receive(&count, sizeof count);
  std::string bytes(static_cast<std::size_t>(count), '\0');
  receive(bytes.data(), count);
  return bytes;
}

}  // namespace

struct MpiWorld::Transfers {
  struct Parcel {
    std::string bytes;
    int from = 0;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  std::list<Parcel> outgoing;
  std::list<Parcel> incoming;
};

MpiWorld::MpiWorld(const std::optional<Launcher>& launcher)
    : launcher_(launcher), rank_(launcher ? launcher->rank : 0) {}

MpiWorld::~MpiWorld() = default;

void MpiWorld::start() {
  if (!launcher_ || launcher_->tasks == 1) return;
  const Launcher launcher = *launcher_;
  if (!launcher.offers_mpi) {
    throw InputError({"srun"}, "the tasks were started without MPI, and would all do the same",
                     "use srun --mpi=pmix or mpirun, or add --no-mpi if each has its own work");
  }
  initialise_mpi();
  transfers_ = std::make_unique<Transfers>();
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
  if (size_ == 1 && (launcher.rank > 0 || launcher.tasks > 1)) {
    throw RunError(
        "the launcher does not belong to the MPI library that upsetmc was built with, so each task "
        "would run alone; use that library's mpirun or srun --mpi=pmix, or add --no-mpi if each "
        "task has its own work");
  }
  hosts_ = gather_hosts(rank_, size_);
}

std::string MpiWorld::name_of(int rank) const {
  return fmt::format("MPI rank {} on {}", rank,
                     printable(hosts_.at(static_cast<std::size_t>(rank))));
}

void MpiWorld::start_broadcast(std::string bytes) {
  const int count = byte_count(bytes);
  std::string count_bytes(sizeof count, '\0');
  std::memcpy(count_bytes.data(), &count, sizeof count);
  for (std::string* part : {&count_bytes, &bytes}) {
    auto& parcel = transfers_->outgoing.emplace_back(Transfers::Parcel{std::move(*part)});
    MPI_Ibcast(parcel.bytes.data(), byte_count(parcel.bytes), MPI_BYTE, rank_, MPI_COMM_WORLD,
               &parcel.request);
  }
}

std::string MpiWorld::broadcast(std::string bytes, int from) {
  if (size_ == 1) return bytes;
  if (rank_ != from) return receive_broadcast(from);
  start_broadcast(bytes);
  for (auto& parcel : transfers_->outgoing) MPI_Wait(&parcel.request, MPI_STATUS_IGNORE);
  return bytes;
}

std::optional<int> MpiWorld::first_rank_where(bool condition) const {
  int first = condition ? rank_ : INT_MAX;
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  return first == INT_MAX ? std::nullopt : std::optional(first);
}

std::vector<int> MpiWorld::sum_over_node(std::span<const int> counts) const {
  std::vector<int> sums(counts.begin(), counts.end());
  if (size_ == 1) return sums;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), static_cast<int>(sums.size()), MPI_INT, MPI_SUM, node);
  MPI_Comm_free(&node);
  return sums;
}

void MpiWorld::announce(std::string bytes) {
  if (size_ > 1) start_broadcast(std::move(bytes));
  announced_ = true;
}

std::string MpiWorld::announcement() {
  announced_ = true;
  return receive_broadcast(0);
}

void MpiWorld::send(int to, std::string bytes) {
  const int count = byte_count(bytes);
  auto& parcel = transfers_->outgoing.emplace_back(Transfers::Parcel{std::move(bytes)});
  MPI_Isend(parcel.bytes.data(), count, MPI_BYTE, to, 0, MPI_COMM_WORLD, &parcel.request);
}

/// The oldest whole message that overtakes none from the same rank.
std::optional<MpiWorld::Message> MpiWorld::take_received() {
  auto& incoming = transfers_->incoming;
  for (auto parcel = incoming.begin(); parcel != incoming.end(); ++parcel) {
    const auto oldest = std::ranges::find(incoming, parcel->from, &Transfers::Parcel::from);
    if (oldest != parcel || !completed(parcel->request)) continue;
    Message message{parcel->from, std::move(parcel->bytes)};
    incoming.erase(parcel);
    return message;
  }
  return std::nullopt;
}

/// A long message comes in pieces, and its sender may stall between them.
bool MpiWorld::start_receiving() {
  int waiting = 0;
  MPI_Status status;
  // Open MPI looks for a match first and takes in new messages afterwards, hence the second look.
  for (int look = 0; look < 2 && waiting == 0; ++look) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &status);
  }
  if (waiting == 0) return false;
  int count = 0;
  MPI_Get_count(&status, MPI_BYTE, &count);
  auto& parcel = transfers_->incoming.emplace_back(
      Transfers::Parcel{std::string(static_cast<std::size_t>(count), '\0'), status.MPI_SOURCE});
  MPI_Irecv(parcel.bytes.data(), count, MPI_BYTE, parcel.from, 0, MPI_COMM_WORLD, &parcel.request);
  return true;
}

std::optional<MpiWorld::Message> MpiWorld::poll() {
  if (size_ == 1) return std::nullopt;
  transfers_->outgoing.remove_if([](auto& parcel) { return completed(parcel.request); });
  if (auto message = take_received()) return message;
  return start_receiving() ? take_received() : std::nullopt;
}

bool MpiWorld::transferring() const {
  return transfers_ && !(transfers_->outgoing.empty() && transfers_->incoming.empty());
}

void MpiWorld::leave(int status) {
  if (!transfers_) return;
  if (rank_ == 0) {
    write_status_file(status);
    if (rank_lost_) abort(status);
    if (!announced_) announce({});
  }
  if (!announced_) announcement();
  // MPI_Finalize would wait for ever on a rank that has just stalled, and may spin meanwhile.
  constexpr int most_naps = 10'000;
  MPI_Request all_here = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &all_here);
  for (int naps = 0; !completed(all_here) || transferring(); naps += rank_ == 0 ? 1 : 0) {
    if (naps == most_naps) abort(status);
    poll();
    usleep(1000);
  }
  MPI_Finalize();
}

void MpiWorld::abort(int status) const {
  if (transfers_) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

}  // namespace upsetmc::run
