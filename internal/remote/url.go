package remote

import (
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
)

// IsURL reports whether a name starts as an http or https URL does.
func IsURL(name string) bool {
	scheme, _, found := strings.Cut(name, "://")
	return found && (strings.EqualFold(scheme, "http") || strings.EqualFold(scheme, "https"))
}

// Name returns a URL without its user, password, query and fragment, where secrets are kept.
// It returns any other name as it is.
func Name(address string) string {
	if !IsURL(address) {
		return address
	}
	u, err := parse(address)
	if err != nil || mayHidePassword(u) {
		// There is no telling which part is the password.
		scheme, _, _ := strings.Cut(address, "://")
		return scheme + "://..."
	}
	public := url.URL{Scheme: u.Scheme, Host: u.Host, Path: u.Path, RawPath: u.RawPath}
	return public.String()
}

// mayHidePassword reports whether a URL may have a password with "/", "?" or "#" in it.
// The user and the password's start are then taken for a host and a port.
func mayHidePassword(u *url.URL) bool {
	_, afterAt, hasAt := strings.Cut(u.EscapedPath()+u.RawQuery+u.EscapedFragment(), "@")
	return u.User == nil && strings.Contains(u.Host, ":") && hasAt && strings.Contains(afterAt, "/")
}

// errBadURL does not say more, since the parser's words quote the URL.
var errBadURL = errors.New("it is not a valid URL")

func parse(address string) (*url.URL, error) {
	u, err := url.Parse(address)
	if err != nil || u.Hostname() == "" {
		return nil, errBadURL
	}
	return u, nil
}

// withoutSecrets returns the cause of a failed request. The errors of net/http quote the
// URL, and some quote a redirect or the server's answer, so only known kinds are passed on.
func withoutSecrets(err error) error {
	if refused, ok := errors.AsType[*refusal](err); ok {
		return refused
	}
	if certificate, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return &refusal{certificate}
	}
	if lookup, ok := errors.AsType[*net.DNSError](err); ok && lookup.IsNotFound {
		return &refusal{lookup}
	}
	if network, ok := errors.AsType[*net.OpError](err); ok {
		return network
	}
	switch {
	case errors.Is(err, http.ErrSchemeMismatch):
		return refuse("the server does not speak https")
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the server broke off")
	default:
		return errors.New("the server's answer is not valid HTTP")
	}
}
