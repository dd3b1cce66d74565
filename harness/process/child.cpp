#include "process/child.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

namespace bhat::process {
namespace {

[[noreturn]] void guard(pid_t parent) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, nullptr);
  setpgid(0, 0);
  prctl(PR_SET_NAME, "guardian");
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  // The parent may have died before that request, and other signals are no reason to act.
  for (int number = 0; getppid() == parent;) sigwait(&all, &number);
  ::kill(0, SIGKILL);
  _exit(0);
}

// noexcept, so that an exception ends the child and never unwinds into the parent's code.
[[noreturn]] void child_main(const std::function<int()>& body, pid_t parent, pid_t group) noexcept {
  setpgid(0, group);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);

  sigset_t none;
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, nullptr);
  std::signal(SIGINT, SIG_DFL);
  std::signal(SIGTERM, SIG_DFL);
  std::signal(SIGTTOU, SIG_IGN);  // Its group is in the background, but may still write to the terminal.
  std::signal(SIGPIPE, SIG_IGN);
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  _exit(body());
}

int reap(pid_t pid) {
  int status = 0;
  while (waitpid(pid, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace

Death death_of(int status) {
  return WIFSIGNALED(status) ? Death{.signal = WTERMSIG(status)} : Death{.exit_status = WEXITSTATUS(status)};
}

Child::Child(const std::function<int()>& body) {
  const pid_t parent = getpid();
  std::fflush(nullptr);
  // Where this process was started with SIGCHLD ignored, no exit status would be kept.
  if (struct sigaction old{}; sigaction(SIGCHLD, nullptr, &old) == 0 && old.sa_handler == SIG_IGN) {
    std::signal(SIGCHLD, SIG_DFL);
  }
  guardian_ = fork();
  if (guardian_ == 0) guard(parent);
  if (guardian_ > 0) setpgid(guardian_, guardian_);
  pid_ = guardian_ > 0 ? fork() : -1;
  if (pid_ == 0) child_main(body, parent, guardian_);
  if (pid_ < 0) {
    const std::string cause = system_error_text();
    kill();
    throw Error("cannot start a process: {}", cause);
  }
  setpgid(pid_, guardian_);
}

std::optional<int> Child::poll() {
  if (status_) return status_;
  int status = 0;
  const pid_t ended = waitpid(pid_, &status, WNOHANG);
  if (ended != 0) status_ = status;
  if (ended < 0) throw Error("a child's exit status was lost to this program's own handling of SIGCHLD");
  return status_;
}

int Child::wait() {
  if (!status_) status_ = reap(pid_);
  return *status_;
}

void Child::kill() {
  if (pid_ > 0 && !status_) {
    ::kill(pid_, SIGKILL);
    wait();
  }
  if (guardian_ > 0) {
    ::kill(-guardian_, SIGKILL);
    reap(std::exchange(guardian_, 0));
  }
}

}  // namespace bhat::process
