package input

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
)

func wantMistake(t *testing.T, err error, want string) {
	t.Helper()
	if !IsMistake(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want a mistake with %q", err, want)
	}
}

func saved(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// stream returns what Open gives, as far as the first error.
func stream(path string) (string, error) {
	file, err := Open(path)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(file)
	return string(text), errors.Join(err, file.Close())
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func gzipped(text string) string {
	var out strings.Builder
	z := gzip.NewWriter(&out)
	_, _ = io.WriteString(z, text)
	_ = z.Close()
	return out.String()
}

func inZstd(text string) string {
	z, _ := zstd.NewWriter(nil)
	return string(z.EncodeAll([]byte(text), nil))
}

const clean = "Zürich 5€\n\nSão Tomé\n"

func savedForms() map[string]string {
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	return map[string]string{
		"clean":                 clean,
		"byte order mark":       "\ufeff" + clean,
		"two files joined":      "\ufeffZürich 5€\n\n\ufeffSão Tomé\n",
		"CR LF":                 windows,
		"CR":                    strings.ReplaceAll(clean, "\n", "\r"),
		"CR CR LF":              strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"Windows-1252":          "Z\xfcrich 5\x80\r\n\r\nS\xe3o Tom\xe9\r\n",
		"UTF-16LE":              inUTF16("\ufeff"+windows, binary.LittleEndian),
		"UTF-16BE":              inUTF16("\ufeff"+clean, binary.BigEndian),
		"UTF-16LE with no mark": inUTF16(clean, binary.LittleEndian),
		"UTF-16BE with no mark": inUTF16(clean, binary.BigEndian),
		"gzip":                  gzipped(clean),
		"two gzip members":      gzipped(clean[:2]) + gzipped(clean[2:]),
		"zstd of UTF-16":        inZstd(inUTF16("\ufeff"+windows, binary.LittleEndian)),
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, content := range savedForms() {
		path := saved(t, content)
		if got, err := stream(path); got != clean || err != nil {
			t.Errorf("%s: Open gives %q (%v)", name, got, err)
		}
		if got, err := ReadFile(path); string(got) != clean || err != nil {
			t.Errorf("%s: ReadFile gives %q (%v)", name, got, err)
		}
	}
}

func TestCharactersAndLineEndingsAcrossPieces(t *testing.T) {
	const lines = pieceBytes / 4
	for shift := range 10 {
		start := strings.Repeat("x", shift)
		got, err := Decode([]byte(start + strings.Repeat("é🛰\r\r\n", lines)))
		if string(got) != start+strings.Repeat("é🛰\n", lines) || err != nil {
			t.Errorf("after %d bytes, the text is spoilt (%v)", shift, err)
		}
	}
}

func TestWhatIsNotText(t *testing.T) {
	spoilt := []byte(gzipped(clean))
	spoilt[len(spoilt)-6]++ // in the checksum
	for content, want := range map[string]string{
		"a\nb\nc\x00":                      "file:3: this is not a text file",
		"name\n\xcc\xee\xf1\xea\xe2\xe0\n": "file:2: this is not text in UTF-8, UTF-16 or Windows-1252",
		"a \xb5\xe8\xc2\xb0\xe5":           "file:1: this is not text in UTF-8", // GBK, with a pair that is also UTF-8
		"PK\x03\x04":                       "a workbook or a zip archive",
		"\xd0\xcf\x11\xe0":                 "an Office document",
		"\xfd7zXZ\x00":                     "xz or bzip2",
		"BZh91AY&SY":                       "xz or bzip2",
		"\x1f\x8b":                         "cut short",
		inZstd(clean)[:12]:                 "cut short",
		string(spoilt):                     "file: the compressed file is damaged",
	} {
		_, err := stream(saved(t, content))
		wantMistake(t, err, want)
	}
}

func TestWhatIsNotAFile(t *testing.T) {
	folder := t.TempDir()
	for path, want := range map[string]string{"": "name of a file is empty", folder: "a folder", filepath.Join(folder, "absent"): "absent: "} {
		_, err := stream(path)
		wantMistake(t, err, want)
		_, err = ReadFile(path)
		wantMistake(t, err, want)
	}
}

func TestTextSurvivesACutInACompressedFile(t *testing.T) {
	whole := gzipped(clean)
	got, err := stream(saved(t, whole[:len(whole)-4]))
	if got != clean || !IsMistake(err) || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %q and the error %v", got, err)
	}
}

func TestLimitOnLines(t *testing.T) {
	longest := "a\n" + strings.Repeat("x", MaxLineBytes)
	if got, err := stream(saved(t, longest+"\nb")); len(got) != len(longest)+2 || err != nil {
		t.Errorf("a line at the limit gives %d bytes (%v)", len(got), err)
	}
	path := saved(t, longest+"x\n")
	_, err := stream(path)
	wantMistake(t, err, "file:2: the line is over the limit of 1 MiB")
	if _, err := ReadFile(path); err != nil {
		t.Errorf("a file that is read whole may be one line, as JSON often is: %v", err)
	}
}

// blankLines is a pipe that never ends.
type blankLines struct{}

func (blankLines) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte("\n"), len(p))), nil
}

func TestLimitOnFiles(t *testing.T) {
	path := saved(t, "")
	if err := os.Truncate(path, MaxFileBytes+1); err != nil {
		t.Fatal(err)
	}
	_, err := ReadFile(path)
	wantMistake(t, err, "over the limit of 64 MiB")
	_, err = ReadFile(saved(t, strings.Repeat(inZstd(strings.Repeat("x", 1<<20)), 10_000)))
	wantMistake(t, err, "grows past the limit of 200 times its size")
	_, err = readAll(blankLines{}, "pipe")
	wantMistake(t, err, "pipe: the file is over the limit of 64 MiB")
}

func FuzzDecode(f *testing.F) {
	for _, content := range savedForms() {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data)
		if err != nil && !IsMistake(err) || !utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00\ufeff") {
			t.Fatalf("got %q (%v)", text, err)
		}
		// A pipe may cut the file anywhere.
		slowly, slowErr := readAll(iotest.OneByteReader(bytes.NewReader(data)), "")
		if !bytes.Equal(slowly, text) || (err == nil) != (slowErr == nil) {
			t.Fatalf("got %q (%v) at once, but %q (%v) byte by byte", text, err, slowly, slowErr)
		}
	})
}
