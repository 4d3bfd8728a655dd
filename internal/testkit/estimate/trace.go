package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
)

// A program is this command, built for arm64.
type program struct {
	path string
	// code holds the instruction at each address, in the syntax that llvm-mca reads.
	code map[uint64]string
	mark uint64
}

// output runs a command, and returns what it prints.
func output(cmd *exec.Cmd) (string, error) {
	var complaint strings.Builder
	cmd.Stderr = &complaint
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd.Args[0], err, &complaint)
	}
	return string(text), nil
}

func buildProgram(path string) (*program, error) {
	build := exec.Command("go", "build", "-o", path, "github.com/bsort/bsort/internal/testkit/estimate")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
	if _, err := output(build); err != nil {
		return nil, err
	}
	listing, err := output(exec.Command("llvm-objdump-19", "--disassemble", "--no-show-raw-insn", path))
	if err != nil {
		return nil, err
	}
	p := &program{path: path, code: map[uint64]string{}}
	for line := range strings.Lines(listing) {
		if address, ok := strings.CutSuffix(line, " <main.mark>:\n"); ok {
			p.mark, _ = strconv.ParseUint(address, 16, 64)
		}
		before, instruction, _ := strings.Cut(line, ":")
		if address, err := strconv.ParseUint(strings.TrimSpace(before), 16, 64); err == nil {
			p.code[address] = standalone(instruction)
		}
	}
	return p, nil
}

var target = regexp.MustCompile(`0x[0-9a-f]+ <.*`)

// standalone rewrites a disassembled instruction so that it refers to no symbol.
// Calls and returns become plain branches, since llvm-mca would charge a hundred cycles for each call.
func standalone(instruction string) string {
	instruction, _, _ = strings.Cut(instruction, "//")
	instruction = strings.TrimSpace(instruction)
	switch opcode, _, _ := strings.Cut(instruction, "\t"); opcode {
	case "bl", "blr", "ret":
		return "b\t."
	case "adrp":
		instruction = strings.Replace(instruction, "adrp", "adr", 1)
	}
	if strings.HasSuffix(instruction, ">") {
		return target.ReplaceAllString(instruction, ".")
	}
	return instruction
}

// trace returns the address of each instruction that a tier executes to sort an input.
func (p *program) trace(in input, tier string) ([]uint64, error) {
	qemu := exec.Command("qemu-aarch64", "-d", "exec,nochain", "-D", "/dev/stdout", p.path, "-probe", in.name)
	// The first two settings make qemu log every instruction. It renamed the one to the other in version 8.1.
	qemu.Env = append(os.Environ(), "QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1", "BSORT_KERNEL="+tier, "GODEBUG=asyncpreemptoff=1")
	qemu.Stderr = os.Stderr
	log, err := qemu.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := qemu.Start(); err != nil {
		return nil, err
	}
	addresses, err := betweenMarks(log, p.mark)
	io.Copy(io.Discard, log) // Wait reports whatever goes wrong here.
	return addresses, errors.Join(err, qemu.Wait())
}

// betweenMarks returns the addresses that a thread executes from its first visit to mark until its second.
// A line of the log looks like "Trace 0: 0x7f12a4000100 [00000000/000000000008a2c0/00000001/00000201] main.f".
// It has the number of the thread before the colon, and the address after the first slash.
func betweenMarks(log io.Reader, mark uint64) (addresses []uint64, err error) {
	var marked []byte
	for lines := bufio.NewScanner(log); lines.Scan(); {
		thread, rest, _ := bytes.Cut(lines.Bytes(), []byte(":"))
		_, rest, _ = bytes.Cut(rest, []byte("/"))
		digits, _, _ := bytes.Cut(rest, []byte("/"))
		address, err := strconv.ParseUint(string(digits), 16, 64)
		switch {
		case err != nil:
		case address == mark && marked != nil:
			return addresses, nil
		case address == mark:
			marked = bytes.Clone(thread)
		case bytes.Equal(thread, marked):
			addresses = append(addresses, address)
		}
	}
	return nil, errors.New("the trace does not reach both marks")
}
