package native

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

// open loads a library for good. Given a full path, it finds the library's own dependencies beside it.
func open(path string) (Lookup, error) {
	var flags uintptr
	if filepath.IsAbs(path) {
		flags = windows.LOAD_WITH_ALTERED_SEARCH_PATH
	}
	handle, err := windows.LoadLibraryEx(path, 0, flags)
	if err != nil {
		return nil, err
	}
	return func(symbol string) (uintptr, error) {
		// Unlike dlsym, Windows does not search a library's dependencies, among which is the C library.
		if free := windows.NewLazySystemDLL("ucrtbase.dll").NewProc("free"); symbol == "free" && free.Find() == nil {
			return free.Addr(), nil
		}
		return windows.GetProcAddress(handle, symbol)
	}, nil
}

// opened reports whether this process has the library already.
func opened(path string) bool {
	name, err := windows.UTF16PtrFromString(path)
	var handle windows.Handle
	return err == nil && windows.GetModuleHandleEx(windows.GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT, name, &handle) == nil
}
